using System;
using System.Runtime.CompilerServices;
using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    // What the host calls to keep the node running.
    public sealed partial class Node
    {
        private const int LongestTickMillis = 50;

        /// <summary>The clock when the node last connected or received anything. Its own heartbeat counts.</summary>
        public int LastHeard
        {
            [MethodImpl(MethodImplOptions.Synchronized)]
            get => _schedule.ReadingAt(_session.HeardAt);
        }

        /// <summary>
        /// How long after the last call <see cref="Tick"/> has work again. A message or a change can bring that
        /// forward.
        /// </summary>
        public int MillisUntilDue
        {
            [MethodImpl(MethodImplOptions.Synchronized)]
            get
            {
                long now = _schedule.Now, wakeAt = _schedule.WakeAt;
                long addOnsAt = _addOns.WakeAt > now ? _addOns.WakeAt : now + LongestTickMillis;
                wakeAt = addOnsAt < wakeAt ? addOnsAt : wakeAt;
                return wakeAt > now ? (int)(wakeAt - now) : 0;
            }
        }

        /// <summary>Tells the node that a connection with a clean session has been made.</summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Connected()
        {
            _schedule.Read();
            _session.Open();
            CatchUp(isNewConnection: true);
        }

        /// <summary>Tells the node that the connection is gone. It keeps its peers and goes on solving.</summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Disconnected()
        {
            _session.Close();
            _schedule.Wake();
        }

        /// <summary>
        /// Gives the node the free heap in bytes and the signal in dBm; 0 stands for unknown. A board should call it
        /// every second or so: the node takes only the roles that it has the heap for.
        /// </summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void SetHealth(int freeHeap, int signal)
        {
            _health.SetBoard(freeHeap, signal);
            _session.Host.SetFreeHeap(freeHeap);
        }

        /// <summary>
        /// Tells the node how many IL instructions the host runs in a second; a desktop may say
        /// <see cref="int.MaxValue"/>. Until then it counts as a slow board, and leaves the roles to faster nodes.
        /// </summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void SetSpeed(int instructionsPerSecond) => _session.Host.SetSpeed(instructionsPerSecond);

        /// <summary>
        /// Tells the node that the host has skipped messages. It is unsure until heartbeats have made them good.
        /// </summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Missed(int count)
        {
            if (count > 0)
            {
                _schedule.Read();
                _health.CountDropped(count);
                _subscriptions.OnMissed();
                _listening.Forget();
            }
        }

        /// <summary>
        /// Hands the node a message, for a host that does not know whether it was retained. The node then guesses, and
        /// cannot ignore a retained command or tell that a broker reorders retained messages.
        /// </summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Receive(string topic, byte[] payload) => Dispatch(topic, payload, false, _subscriptions.IsFetching);

        /// <summary>
        /// Hands the node a message with MQTT's retain flag, straight from the transport's thread. Nothing is queued,
        /// and whatever is unusable is dropped and counted. It never throws.
        /// </summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Receive(string topic, byte[] payload, bool retained) => Dispatch(topic, payload, retained, false);

        /// <summary>
        /// Does whatever is due. Call it every 10 to 50 ms, or by <see cref="MillisUntilDue"/>. It never throws.
        /// </summary>
        [MethodImpl(MethodImplOptions.Synchronized)]
        public void Tick()
        {
            if (_schedule.Read() >= _schedule.WakeAt)
            {
                try
                {
                    if (Step())
                    {
                        _addOns.WakeAll();
                        Changed?.Invoke(this);
                    }

                    while (_session.Deaths.Count > 0)
                    {
                        string id = _session.Deaths.Take(1, room: 0)[0];
                        _addOns.WakeAll();
                        Died?.Invoke(id);
                    }
                }
                catch (Exception)
                {
                    _health.CountFault();
                }
            }

            if (_schedule.Now >= _addOns.WakeAt)
            {
                _addOns.Tick();
            }
        }

        private void Dispatch(string topic, byte[] payload, bool retained, bool mayBeRetained)
        {
            try
            {
                if (_session.Hear())
                {
                    CatchUp(isNewConnection: false);
                }

                if (!retained && !mayBeRetained && !_addOns.WantsProtocol
                    && _keeper.Agents.TryRenew(topic, payload, _message.Record))
                {
                    return;
                }

                Subject subject = _message.Open(topic, payload, retained, mayBeRetained);
                bool isUsed = subject == Subject.Record ? _router.OnRecord(_message) : Handle(subject);

                // After the node, so that nothing that an add-on does can keep a message from it.
                if (subject is Subject.Other or Subject.Plan || (subject != Subject.Foreign && _addOns.WantsProtocol))
                {
                    bool isWanted = _addOns.Deliver(topic.Substring(_session.Root.Length), payload);
                    isUsed |= isWanted;
                }

                if (!isUsed)
                {
                    _health.CountDropped(1);
                }
            }
            catch (Exception)
            {
                _health.CountFault();
            }

            _message.Close();
        }

        private bool Handle(Subject subject)
        {
            Envelope message = _message;
            switch (subject)
            {
                case Subject.Settings:
                    return OnSettings(message.Payload);
                case Subject.Plan:
                    // The finder must first have seen any move or settings that came just before.
                    _roomFinder?.Locate(Settings, X, Y, _own.Room);
                    Adopt(_roomFinder?.Receive(message.Leaf, message.Payload));
                    return true;
                case Subject.Elsewhere:
                    if (message.IsRetained && message.Payload.Length > 0)
                    {
                        _router.ClearIfLeftOver(message);
                    }

                    if (message.Kind == RecordKind.Least && message.Scope.Length == 0)
                    {
                        _roomless!.Receive(message, Settings);
                    }

                    return true;
                case Subject.Status:
                    if (message.Id == Id)
                    {
                        _reporter.OnOwnStatus(message.Payload, message.IsRetained);
                    }

                    return _router.OnStatus(message);
                case Subject.Ask when message.Leaf == Topics.Ask + Id:
                    return _router.OnAsk(message);
                case Subject.Sync when message.Id == Id:
                    _subscriptions.OnEcho(message.Leaf);
                    return true;
                case Subject.Set when message.Id == Id:
                    return OnCommand(message);
                default:
                    return false;
            }
        }

        private bool OnSettings(byte[] payload)
        {
            if (payload.Length == 0 || Settings.CameFrom(payload))
            {
                return true;
            }

            SwarmSettings settings;
            try
            {
                settings = Settings.Next(payload);
            }
            catch (ArgumentException)
            {
                return false;
            }

            Adopt(settings);
            return true;
        }

        private void Adopt(SwarmSettings? settings)
        {
            // A search for the room may end where it began.
            if (settings != null && settings.Digest != Settings.Digest)
            {
                Use(settings);
                _own.SaveSettings(settings.Message);
            }
        }

        private bool OnCommand(Envelope message)
        {
            // A retained command would undo later moves at each power-up. An empty one clears such a command.
            if (message.Payload.Length == 0 || message.IsRetained)
            {
                return message.Payload.Length == 0;
            }

            bool isObeyed = Commands.Obey(message.Payload, Settings, _own, _session);
            OnOwnValuesChanged();
            _addOns.WakeAll();
            return isObeyed;
        }
    }
}
