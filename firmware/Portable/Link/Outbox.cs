using System;
using System.IO;
using Hqvp.Nodes;

namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// The node's transport. A packet goes straight to the socket, or is refused with an exception, which the node
    /// counts and the protocol repairs. A refusal leaves the connection as it was.
    /// </summary>
    internal sealed class Outbox : ITransport
    {
        /// <summary>How long a packet waits for room in the socket. Those after it do not wait.</summary>
        internal const int RoomMillis = 500;

        // The least that a well-known broker allows.
        private const int FiltersInAPacket = 8;

        private readonly IRuntime _runtime;

        // Filters to unsubscribe from: eight in one packet cost a fifth of eight packets. They must leave before a
        // subscription does. A publish overtakes them, since it is often made from a deep stack.
        private readonly StringList _leaving = new();
        private MqttConnection? _connection;

        internal Outbox(IRuntime runtime)
        {
            _runtime = runtime;
        }

        /// <summary>Whether the socket had no room at the last attempt.</summary>
        internal bool IsStalled { get; private set; }

        internal bool HasUnsent => _leaving.Count > 0;

        /// <summary>Call while the node is disconnected. Null says that the link is down.</summary>
        internal void Use(MqttConnection? connection)
        {
            _connection = connection;
            _leaving.Clear();
            IsStalled = false;
        }

        public void Publish(string topic, byte[] payload, bool retain)
        {
            if (Prepare() is not { } connection)
            {
                return;
            }

            try
            {
                if (payload.Length <= Headroom.SmallBytes || Headroom.MakeFor(payload.Length, _runtime))
                {
                    connection.Send(connection.Channel.EncodePublish(topic, payload, retain));
                    return;
                }
            }
            catch (OutOfMemoryException)
            {
                // The largest gap was smaller than it should have been.
            }

            throw Refuse(topic, payload.Length);
        }

        public void Subscribe(string[] filters)
        {
            if (Prepare() is { } connection)
            {
                SendLeaving(connection);
                connection.Send(connection.Channel.EncodeSubscribe(connection.PacketId, filters));
            }
        }

        public void Unsubscribe(string filter)
        {
            if (_leaving.Count == FiltersInAPacket)
            {
                if (Prepare() is not { } connection)
                {
                    return;
                }

                SendLeaving(connection);
            }

            _leaving.Add(filter);
        }

        /// <summary>Sends what <see cref="Unsubscribe"/> has noted, and a ping if asked, if there is room.</summary>
        /// <param name="nodeLock">The application's threads publish under this lock.</param>
        /// <param name="ping">Whether to send a PINGREQ as well.</param>
        internal void Flush(object nodeLock, bool ping = false)
        {
            lock (nodeLock)
            {
                if (_connection is { Fault: null } connection && WaitForRoom(connection))
                {
                    SendLeaving(connection);
                    if (ping)
                    {
                        connection.SendBare(MqttConnection.PingRequest);
                    }
                }
            }
        }

        private IOException Refuse(string topic, int bytes)
        {
            string reason = "not published: the heap has no room for a message of " + bytes.ToString() + " bytes on "
                + topic;
            _runtime.Log(reason);
            return new IOException(reason);
        }

        [InCallersFrame]
        private MqttConnection? Prepare() =>
            _connection is not { Fault: null } connection ? null
            : WaitForRoom(connection) ? connection
            : throw new IOException("the network takes no more");

        private bool WaitForRoom(MqttConnection connection)
        {
            try
            {
                IsStalled = !connection.Channel.WaitForRoom(IsStalled ? 0 : RoomMillis);
                return !IsStalled;
            }
            catch (Exception)
            {
                connection.Fault = MqttConnection.Closed;
                return false;
            }
        }

        [InCallersFrame]
        private void SendLeaving(MqttConnection connection)
        {
            if (_leaving.Count > 0)
            {
                string[] filters = _leaving.Take(_leaving.Count, room: 0);
                connection.Send(connection.Channel.EncodeUnsubscribe(connection.PacketId, filters));
            }
        }
    }
}
