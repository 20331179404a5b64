using System.Threading;
using Hqvp.Nodes;

namespace Hqvp.Firmware.Portable
{
    /// <summary>
    /// Stands between the socket and the MQTT library, which by itself queues without limit and allocates whatever
    /// length a packet announces. The gate lets in one message at a time, so the rest wait in TCP and on the broker.
    /// It throws away a message that is too long, and what the <see cref="Backlog"/> gives up. It also keeps back the
    /// answers to SUBSCRIBE and UNSUBSCRIBE, which the node has no use for and the library would hold on to.
    /// </summary>
    internal abstract class PacketGate
    {
        /// <summary>The longest topic and payload together. The library holds two copies while it parses.</summary>
        internal const int MaxMessageBytes = 2048;

        /// <summary>In a digit of a packet's length, the bit that says that another follows.</summary>
        internal const int MoreDigits = 0x80;

        // MQTT's fixed header: the packet type in the top half of a byte, then the length, seven bits to a byte.
        private const int TypeMask = 0xF0, PublishType = 0x30, SubAckType = 0x90, UnsubAckType = 0xB0;
        private const int DigitBits = 7, DigitMask = 0x7F;
        private const int LongestHeader = 5;
        private const int PacketIdBytes = 2, SubscriptionRefused = 0x80;
        private const int SkipBytes = 256;

        // The largest gap that a heap can be relied on to have, unless it has just been packed.
        private const int LongBodyBytes = 256;

        private readonly Backlog _backlog;
        private readonly byte[] _header = new byte[LongestHeader];
        private readonly byte[] _firstTwo = new byte[2], _digit = new byte[1];
        private int _headerBytes, _headerGiven, _unreadBytes;

        // The body, if the gate had to read it to see the topic.
        private byte[]? _body;
        private bool _isOccupied, _isPaused, _isBehind;
        private int _arrivals, _shed, _refused;

        protected PacketGate(IClock clock)
        {
            _backlog = new Backlog(clock);
        }

        /// <summary>Whether more bytes wait in the socket.</summary>
        public abstract bool DataAvailable { get; }

        /// <summary>The packets that have arrived, let in or not. The count may wrap around.</summary>
        internal int Arrivals => _arrivals;

        /// <summary>Whether a message is on its way to the node, or others wait behind it.</summary>
        internal bool IsBusy => _isOccupied || _isBehind;

        /// <summary>Whether the broker has refused a subscription.</summary>
        internal bool WasDenied { get; private set; }

        /// <summary>Whether <see cref="TakeShed"/> or <see cref="TakeRefused"/> has anything to tell.</summary>
        internal bool HasLosses => (_shed | _refused) != 0;

        /// <summary>
        /// Fills the buffer for the library's receiving thread, which asks for a header byte by byte and then for the
        /// whole body. Returns 0 once the connection has closed.
        /// </summary>
        public int Receive(byte[] buffer)
        {
            if (_headerGiven == _headerBytes)
            {
                if (_unreadBytes == buffer.Length)
                {
                    _unreadBytes = 0;
                    return Read(buffer);
                }

                if (_body != null && _body.Length == buffer.Length)
                {
                    _body.CopyTo(buffer, 0);
                    _body = null;
                    return buffer.Length;
                }

                if (!AdmitPacket())
                {
                    return 0;
                }
            }

            buffer[0] = _header[_headerGiven++];
            return 1;
        }

        /// <summary>The message that was let in has reached the node, so the next may follow.</summary>
        internal void OnDelivered()
        {
            _isOccupied = false;
            if (_isBehind)
            {
                Wake();
            }
        }

        /// <summary>Holds messages back while the node is busy, when they could only wait on the heap.</summary>
        internal void Pause() => _isPaused = true;

        internal void Resume()
        {
            _isPaused = false;
            if (_isBehind)
            {
                Wake();
            }
        }

        /// <summary>The messages thrown away unseen since the last call. The node may have needed them.</summary>
        internal int TakeShed() => Interlocked.Exchange(ref _shed, 0);

        /// <summary>The messages too long or over the ration since the last call. None was a record.</summary>
        internal int TakeRefused() => Interlocked.Exchange(ref _refused, 0);

        /// <summary>Fills the buffer from the socket, or returns 0 once the connection has closed.</summary>
        protected abstract int Read(byte[] buffer);

        /// <summary>Returns true after a <see cref="Wake"/>, even an earlier one, and false once closed.</summary>
        protected abstract bool WaitForWake();

        protected abstract void Wake();

        /// <summary>The library is about to allocate a long body.</summary>
        protected abstract void PackHeap();

        // Returns with the header of a packet for the library, or with false once the connection has closed.
        [InCallersFrame]
        private bool AdmitPacket()
        {
            // The library found no memory for the last body, and would take it for further packets.
            if (_unreadBytes > 0 || _body != null)
            {
                Interlocked.Increment(ref _shed);
                _body = null;
                _isOccupied = false;
            }

            while (_unreadBytes == 0 || SkipBody())
            {
                _isBehind = _isBehind && DataAvailable;
                if (!ReadHeader())
                {
                    return false;
                }

                _arrivals++;
                int type = _header[0] & TypeMask;
                if (type is SubAckType or UnsubAckType)
                {
                    ReadAnswer();
                    continue;
                }

                if (type == PublishType)
                {
                    if (_unreadBytes > MaxMessageBytes)
                    {
                        Interlocked.Increment(ref _refused);
                        continue;
                    }

                    if (_isBehind && !SurvivesBacklog())
                    {
                        continue;
                    }

                    if ((_isOccupied || _isPaused) && !WaitForTurn())
                    {
                        return false;
                    }

                    _isOccupied = true;
                    if (_unreadBytes > LongBodyBytes)
                    {
                        PackHeap();
                    }
                }

                _headerGiven = 0;
                return true;
            }

            return false;
        }

        [InCallersFrame]
        private bool ReadHeader()
        {
            if (Read(_firstTwo) == 0)
            {
                return false;
            }

            _header[0] = _firstTwo[0];
            int digit = _header[1] = _firstTwo[1];
            int length = 2;
            _unreadBytes = digit & DigitMask;
            while (digit >= MoreDigits)
            {
                if (length == LongestHeader || Read(_digit) == 0)
                {
                    return false;
                }

                digit = _header[length] = _digit[0];
                _unreadBytes |= (digit & DigitMask) << (DigitBits * (length - 1));
                length++;
            }

            // None of it is for the library yet.
            _headerGiven = _headerBytes = length;
            return true;
        }

        private void ReadAnswer()
        {
            byte[] answer = new byte[_unreadBytes < SkipBytes ? _unreadBytes : SkipBytes];
            _unreadBytes -= answer.Length;
            Read(answer);
            for (int i = PacketIdBytes; i < answer.Length; i++)
            {
                WasDenied |= answer[i] == SubscriptionRefused;
            }
        }

        private bool SurvivesBacklog()
        {
            int backlogMillis = _backlog.Millis;
            if (backlogMillis > Backlog.ShedAfterMillis)
            {
                Interlocked.Increment(ref _shed);
                return false;
            }

            if (backlogMillis <= Backlog.RationAfterMillis)
            {
                return true;
            }

            byte[] body = new byte[_unreadBytes];
            _unreadBytes = 0;
            if (Read(body) == 0 || !_backlog.Admits(body, backlogMillis))
            {
                Interlocked.Increment(ref _refused);
                return false;
            }

            _body = body;
            return true;
        }

        [InCallersFrame]
        private bool WaitForTurn()
        {
            if (!_isBehind)
            {
                _backlog.Begin();
                _isBehind = true;
            }

            while (_isOccupied || _isPaused)
            {
                if (!WaitForWake())
                {
                    return false;
                }
            }

            return true;
        }

        private bool SkipBody()
        {
            while (_unreadBytes > 0)
            {
                byte[] part = new byte[_unreadBytes < SkipBytes ? _unreadBytes : SkipBytes];
                _unreadBytes -= part.Length;
                if (Read(part) == 0)
                {
                    return false;
                }
            }

            return true;
        }
    }
}
