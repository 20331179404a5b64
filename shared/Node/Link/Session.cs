using System;
using Hqvp.Geometry;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    /// <summary>Who the node is to the broker, whether each hears the other, and everything that goes out.</summary>
    internal sealed class Session
    {
        internal readonly string Id;
        internal readonly int Sender;
        internal readonly int Boot;
        internal readonly string Root;
        internal readonly Schedule Schedule;
        internal readonly Health Health;
        internal readonly HostProfile Host = new();

        /// <summary>The ids of those that have died since the add-ons were last told.</summary>
        internal readonly StringList Deaths = new();

        /// <summary>What the node's own topics start with, below the root.</summary>
        internal readonly string Own;

        private static readonly byte[] Empty = new byte[0];

        private readonly ITransport _transport;
        private int _sequence;

        internal Session(string swarm, string id, int boot, ITransport transport, Schedule schedule, Health health)
        {
            Id = id;
            Sender = Ids.Hash(id);
            Boot = boot;
            Root = Topics.Root(swarm);
            Own = Topics.Nodes + id + "/";
            _transport = transport;
            Schedule = schedule;
            Health = health;
        }

        internal long Now => Schedule.Now;

        internal bool IsUp { get; private set; }

        internal int Digest { get; private set; }

        /// <summary>What the topics of the node's room start with; empty if there are no rooms.</summary>
        internal string Scope { get; private set; } = "";

        /// <summary>The filter of the node's own position, in whatever room it has been left.</summary>
        internal string OwnTiles => string.Concat(Own, Scope.Length == 0 ? "" : Topics.Room + "+/", Topics.AnyTile);

        internal int Connections { get; private set; }

        internal Timeouts Timeouts { get; private set; } = null!;

        /// <summary>Within this time of subscribing, every living sender has been heard.</summary>
        internal int RollCallMillis => Timeouts.RollCall + RoundTripMillis;

        /// <summary>How long the last echo took, with the time that it waited for the node.</summary>
        internal int RoundTripMillis { get; private set; }

        /// <summary>Under a goal, the time that the slowest node needs for a round; 0 if that is short.</summary>
        internal int PaceMillis { get; set; }

        /// <summary>Until when the node's last echo shows that others can hear it.</summary>
        internal long HeardUntil { get; private set; }

        internal long HeardAt { get; private set; }

        /// <summary>Whether messages arrive, so that silence from a peer can be blamed on the peer.</summary>
        internal bool Hears => IsUp && Now - HeardAt < Timeouts.Silence;

        internal void Use(SwarmSettings settings)
        {
            Digest = settings.Digest;
            Scope = settings.ComputeScope();
            Timeouts = new Timeouts(settings.HeartbeatMillis);
            HeardAt = Now;
            Echo();
        }

        internal void Open()
        {
            IsUp = true;
            HeardAt = Now;
            Echo();
            RoundTripMillis = 0;
            Health.CountReconnects(Connections++);
        }

        internal void Close() => IsUp = false;

        /// <summary>Notes that a message has arrived. True if it ends a silence.</summary>
        internal bool Hear()
        {
            long now = Schedule.Read();
            bool endsSilence = now - HeardAt >= Timeouts.Silence;
            HeardAt = now;
            return endsSilence;
        }

        /// <summary>Notes that the node's own record has come back. True if it had not for too long.</summary>
        internal bool Echo()
        {
            bool wasUnheard = Now >= HeardUntil;
            HeardUntil = Now + Timeouts.Silence;
            return wasUnheard;
        }

        internal void TimeRoundTrip(long sentAt)
        {
            long millis = Schedule.Now - sentAt;
            RoundTripMillis = millis < Timeouts.Lease ? (int)millis : Timeouts.Lease;
        }

        internal void NoteDeath(string id)
        {
            if (Deaths.IndexOf(id) < 0)
            {
                Deaths.Add(id);
                Schedule.Wake();
            }
        }

        /// <summary>The filter of a kind of record from all nodes in the scope.</summary>
        internal string FromAnyone(string leaf) => string.Concat(Topics.AnyNode, Scope, leaf);

        internal int NextSequence() => ++_sequence;

        /// <summary>Goes on from a number that is ahead of the node's own. False if it is not ahead.</summary>
        internal bool SkipTo(int sequence)
        {
            if (sequence - _sequence <= 0)
            {
                return false;
            }

            _sequence = sequence;
            return true;
        }

        /// <summary>Publishes on a topic of the node's own. A null payload is an empty one.</summary>
        internal void Publish(string leaf, byte[]? payload, bool retain)
        {
            try
            {
                if (IsUp)
                {
                    _transport.Publish(string.Concat(Root, Own, leaf), payload ?? Empty, retain);
                }
            }
            catch (Exception)
            {
                Health.CountFault();
            }
        }

        /// <summary>Subscribes to filters below the root.</summary>
        internal void Subscribe(string[] filters)
        {
            try
            {
                var whole = new string[filters.Length];
                for (int i = 0; i < filters.Length; i++)
                {
                    whole[i] = Root + filters[i];
                }

                _transport.Subscribe(whole);
            }
            catch (Exception)
            {
                Health.CountFault();
            }
        }

        internal void Unsubscribe(string filter)
        {
            try
            {
                if (IsUp)
                {
                    _transport.Unsubscribe(Root + filter);
                }
            }
            catch (Exception)
            {
                Health.CountFault();
            }
        }
    }
}
