using Hqvp.Protocol;
using Hqvp.Topology;

namespace Hqvp.Nodes
{
    /// <summary>
    /// What the swarm, or with rooms the room, agrees on, and the reference agent that follows from it.
    /// </summary>
    internal sealed class Agreements
    {
        private readonly Subscriptions _subscriptions;
        private readonly OwnValues _own;
        private readonly Pace _pace = new();

        internal Agreements(Subscriptions subscriptions, OwnValues own)
        {
            _subscriptions = subscriptions;
            _own = own;
        }

        internal LeastValues Least { get; private set; } = null!;

        /// <summary>Null unless there is a goal or a reference agent at the mean.</summary>
        internal SwarmSums? Sums { get; private set; }

        /// <summary>
        /// The reference agent's values, in another array whenever they change; null if there is none.
        /// </summary>
        internal float[]? Reference { get; private set; }

        internal SwarmSettings Settings { get; private set; } = null!;

        internal bool IsOverflowed => Sums != null && Sums.IsOverflowed;

        /// <summary>A cell needs the sums only for the mean, and waits for none that nobody can afford.</summary>
        internal bool IsAgreed => Least.IsAgreed
            && (Sums == null || Sums.IsAgreed || (Sums.IsUnaffordable && !Settings.HasMeanReference));

        internal bool ExpectsNewMean => Settings.HasMeanReference && Sums!.ExpectsChange;

        /// <summary>What people should know of the sums, or null.</summary>
        internal string? Trouble =>
            Sums != null && Sums.IsUnaffordable ? "unreachable: no node has the memory to add up the swarm" : null;

        /// <summary>One of the sums, by its column in <see cref="SumRecord"/>; 0 until it is known.</summary>
        internal float Total(int column) => Sums == null ? 0 : Sums.Totals[column];

        /// <summary>The node's own record of a kind, or null while it has none.</summary>
        internal Announcer? AnnouncerOf(RecordKind kind) =>
            kind == RecordKind.Least ? Least.Announcer : Sums?.AnnouncerOf(kind);

        internal void Use(SwarmSettings settings)
        {
            Settings = settings;
            Least ??= new LeastValues(_subscriptions);
            if (settings.Goal != Goal.None || settings.HasMeanReference)
            {
                Sums ??= new SwarmSums(_subscriptions);
            }
            else
            {
                Sums?.Close();
                Sums = null;
            }
        }

        /// <summary>Leaves a room. What the next agrees on begins with <see cref="Use"/>.</summary>
        internal void Close()
        {
            Least.Close();
            Least = null!;
            Sums?.Close();
            Sums = null;
        }

        internal void OnSolved(int solveMillis) => _pace.Measure(solveMillis, _subscriptions.Session.RoundTripMillis);

        /// <summary>
        /// The area counts only with a goal and a reference agent: otherwise the cells fill the workspace.
        /// </summary>
        internal void OnCertified(float area)
        {
            if (Settings.HasReference && Settings.Goal != Goal.None)
            {
                Sums!.SetArea(area);
            }
        }

        /// <param name="swarmSize">A guess at the size of the swarm.</param>
        /// <param name="peerHasMoved">Whether a peer has moved since the last update.</param>
        internal void Update(int swarmSize, bool peerHasMoved)
        {
            ReferenceAgent? reference = Settings.Reference;
            bool followsLeast = reference != null && !(reference.HasLambda && reference.HasGain);
            Least.Update(_own, swarmSize, mustBeExact: followsLeast);
            if (Sums is { } sums)
            {
                sums.SetPart(_own.Values, Settings.HasMeanReference, Settings.Goal == Goal.None ? 0 : _pace.Millis);
                if (peerHasMoved)
                {
                    sums.ExpectChange();
                }

                sums.Update(swarmSize);
            }

            Place(reference);
        }

        private void Place(ReferenceAgent? reference)
        {
            // The cell without the reference agent holds the true one, so its peers can be sought during a stall.
            if (reference == null || (reference.AtMean && Sums!.IsStalled))
            {
                Reference = null;
                return;
            }

            // A node that has heard no total takes itself for the swarm.
            float count = reference.AtMean ? Total(SumRecord.Count) : 0;
            float meanX = count > 0 ? Total(SumRecord.X) / count : _own.Values[SetCodec.X];
            float meanY = count > 0 ? Total(SumRecord.Y) / count : _own.Values[SetCodec.Y];
            Reference = reference.Place(Reference, meanX, meanY, Least.Eigenvalue, Least.ConfiguredGain);
        }
    }
}
