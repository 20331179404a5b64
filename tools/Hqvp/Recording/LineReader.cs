using Microsoft.Win32.SafeHandles;

namespace Hqvp.Cli.Recording;

/// <summary>Reads a file's lines as bytes from any offset, which a text reader cannot tell or go back to.</summary>
internal sealed class LineReader(SafeFileHandle file, long offset)
{
    /// <summary>A longer line is returned in pieces, so that a file with no line ends cannot fill the memory.</summary>
    public const int LongestLine = 16 << 20;

    private byte[] _buffer = new byte[4096];
    private int _start;
    private int _end;

    /// <summary>Where the next line begins.</summary>
    public long Offset { get; private set; } = offset;

    /// <summary>False at the end of the file. The line is good until the next call.</summary>
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        int length;
        while ((length = _buffer.AsSpan(_start.._end).IndexOf((byte)'\n') + 1) == 0)
        {
            if (!Fill())
            {
                length = _end - _start;
                break;
            }
        }

        line = _buffer.AsSpan(_start, length);
        _start += length;
        Offset += length;
        return length > 0;
    }

    private bool Fill()
    {
        _buffer.AsSpan(_start.._end).CopyTo(_buffer);
        (_start, _end) = (0, _end - _start);
        if (_end == _buffer.Length && _end < LongestLine)
        {
            Array.Resize(ref _buffer, 2 * _end);
        }

        int count = RandomAccess.Read(file, _buffer.AsSpan(_end), Offset + _end);
        _end += count;
        return count > 0;
    }
}
