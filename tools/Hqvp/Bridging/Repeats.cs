using Hqvp.Cli.Mqtt;

namespace Hqvp.Cli.Bridging;

/// <summary>
/// Recognises what a broker sends again after each reconnection. Taken for news, a retained value would keep a sensor
/// with a flat battery alive for ever.
/// </summary>
internal sealed class Repeats
{
    // A device need not retain every message, so the last one and the last retained one can differ.
    private byte[]? _last;
    private byte[]? _lastRetained;

    /// <summary>Notes a topic's message, and returns whether it was seen before.</summary>
    public bool Note(Message message)
    {
        bool isRepeat = message.Retain && (Is(_last) || Is(_lastRetained));
        _last = isRepeat ? _last : message.Payload;
        _lastRetained = message.Retain ? message.Payload : _lastRetained;
        return isRepeat;

        bool Is(byte[]? known) => known is not null && known.AsSpan().SequenceEqual(message.Payload);
    }
}
