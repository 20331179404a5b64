using System;
using Hqvp.Board;
using Hqvp.Nodes;

namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// Takes messages from the connection to the node, one at a time. It leaves out those that are too long for the
    /// heap, and those that the <see cref="Backlog"/> gives up.
    /// </summary>
    internal sealed class Inbox
    {
        /// <summary>The longest topic and payload together, however large the heap.</summary>
        internal const int MaxMessageBytes = 2048;

        private readonly Backlog _backlog = new();
        private readonly Watchdog _watchdog;
        private readonly IRuntime _runtime;

        // Messages lost unseen. The node may have needed them.
        private int _missed;

        internal Inbox(Watchdog watchdog, IRuntime runtime)
        {
            _watchdog = watchdog;
            _runtime = runtime;
        }

        /// <summary>Null while the link is down.</summary>
        internal MqttConnection? Connection { get; set; }

        /// <summary>Waits this long at most. Returns whether there is something to <see cref="Receive"/>.</summary>
        [OwnFrame]
        internal bool Wait(int millis)
        {
            if (Connection is not { Fault: null } connection)
            {
                _runtime.Sleep(millis);
                return false;
            }

            try
            {
                return connection.Channel.WaitForData(millis);
            }
            catch (Exception)
            {
                connection.Fault = MqttConnection.Closed;
                return false;
            }
        }

        /// <summary>Reads one packet.</summary>
        internal void Receive(Node node, int now)
        {
            MqttConnection connection = Connection!;
            try
            {
                int firstByte = connection.ReadHeader();
                int backlogMillis = _backlog.Measure(now);
                if ((firstByte & MqttConnection.TypeMask) != MqttConnection.Publish)
                {
                    connection.ReadAnswer(firstByte);
                }
                else if (backlogMillis > Backlog.ShedAfterMillis)
                {
                    _missed++;
                    connection.SkipBody();
                }
                else if (connection.UnreadBytes > Headroom.SmallBytes && !HasRoomFor(connection.UnreadBytes))
                {
                    // No record is this long, so the node is no less sure of its cell.
                    node.CountDropped();
                    connection.SkipBody();
                }
                else
                {
                    byte[] payload = connection.Channel.DecodePublish(firstByte, connection, out string topic);
                    if (backlogMillis <= Backlog.RationAfterMillis || _backlog.Admits(topic, backlogMillis))
                    {
                        node.Receive(topic, payload, (firstByte & MqttConnection.RetainFlag) != 0);
                    }
                    else
                    {
                        node.CountDropped();
                    }
                }
            }
            catch (OutOfMemoryException)
            {
                LoseMessage(connection);
            }
            catch (Exception)
            {
                connection.Fault = MqttConnection.Closed;
            }
        }

        /// <summary>Call before each tick.</summary>
        [InCallersFrame]
        internal void EndBatch(Node node, bool isEmpty)
        {
            if (isEmpty)
            {
                _backlog.End();
            }

            if (_missed > 0)
            {
                node.Missed(_missed);
                _missed = 0;
            }
        }

        private bool HasRoomFor(int bytes) => bytes <= MaxMessageBytes && Headroom.MakeFor(bytes, _runtime);

        // The rest of the body must not be taken for packets. If even skipping it fails, the fault stands.
        private void LoseMessage(MqttConnection connection)
        {
            _missed++;
            _watchdog.CountShortage();
            _runtime.CompactHeap();
            connection.Fault = "out of memory";
            connection.SkipBody();
            connection.Fault = null;
        }
    }
}
