using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>
    /// Makes sure of a cell that has been solved: the node must hear everyone who could change it, and those who shape
    /// it must be alive.
    /// </summary>
    internal sealed class Certifier
    {
        private readonly CellKeeper _keeper;
        private readonly Peers _peers;
        private readonly ListeningRange _listening;

        // What the cell's need was last worked out for.
        private float _leastEigenvalue;
        private float _leastGain;
        private bool _allProven;

        internal Certifier(CellKeeper keeper, Peers peers, ListeningRange listening)
        {
            _keeper = keeper;
            _peers = peers;
            _listening = listening;
        }

        /// <summary>Whether what the cell needs to hear has yet to be worked out.</summary>
        internal bool IsOutdated { get; private set; }

        /// <summary>Whether a peer works with other settings.</summary>
        internal bool SettingsDiffer { get; private set; }

        /// <summary>Whether somebody who could change the cell is not heard, or may be dead.</summary>
        internal bool IsWidening => !_keeper.Agents.Subscriptions.IsComplete || !_listening.Suffices
            || (!_keeper.IsOutdated && !_allProven) || _keeper.Agents.IsInDoubt;

        internal void Outdate()
        {
            IsOutdated = true;
            _allProven = false;
        }

        /// <summary>Moves the listening range towards what the cell needs.</summary>
        internal void Listen(LeastValues least, SwarmSettings settings)
        {
            LeaseTable agents = _keeper.Agents;
            IsOutdated |= least.Eigenvalue != _leastEigenvalue || least.Gain != _leastGain;
            if (_keeper.IsOutdated || !agents.Session.IsUp)
            {
                return;
            }

            if (IsOutdated)
            {
                IsOutdated = false;
                _leastEigenvalue = least.Eigenvalue;
                _leastGain = least.Gain;
                _listening.Assess(_keeper.Cell, _leastEigenvalue, _leastGain, _peers.KeepWithin);
            }

            int tiles = _listening.Range.Area, paceMillis = agents.Session.PaceMillis;
            bool hasGoal = settings.Goal != Goal.None;
            _listening.Update(_keeper.PeerCount, paceMillis, agents.Dropped.DistrustsRetained, settings.HasRanges);
            if (_listening.Range.Area < tiles)
            {
                _peers.OnRangeShrunk(hasGoal);
            }

            if (agents.Subscriptions.IsConfirmed)
            {
                _peers.Confine();
            }

            _peers.Recall(hasGoal, paceMillis);
        }

        /// <summary>Checks up on the peers that shape the cell, once no more are expected.</summary>
        internal void Attend()
        {
            LeaseTable agents = _keeper.Agents;
            if (agents.TakeChanged())
            {
                SettingsDiffer = agents.AnyHasOtherSettings();
                _allProven = false;
            }

            if (!_allProven && _listening.Suffices && agents.Subscriptions.IsConfirmed && !_keeper.IsOutdated)
            {
                _allProven = agents.Proof.Attend(mayAsk: true);
            }
        }
    }
}
