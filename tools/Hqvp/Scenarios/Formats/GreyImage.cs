using System.Buffers.Binary;
using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using StbImageSharp;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>A picture with one byte to a pixel, row by row from the top.</summary>
internal sealed partial record GreyImage(int Width, int Height, byte[] Pixels)
{
    /// <summary>Reads PGM, PNG, JPEG or BMP.</summary>
    /// <param name="clear">The grey that stands in for a transparent pixel.</param>
    public static GreyImage Read(byte[] bytes, byte clear) =>
        bytes is [(byte)'P', (byte)'2' or (byte)'5', ..] ? ReadPgm(bytes) : InputFile.Guarded<GreyImage>("image", () =>
        {
            ImageInfo size = ImageInfo.FromStream(new MemoryStream(bytes)) ?? throw new BadInputException(
                "the image is no PGM, PNG, JPEG or BMP that can be read; save it as PNG");
            RequireSize(size.Width, size.Height);
            if (bytes is [0x89, (byte)'P', ..])
            {
                RequireNoMoreThanPixels(bytes, size);
            }

            byte[] pairs = ImageResult.FromMemory(bytes, ColorComponents.GreyAlpha).Data;
            byte[] pixels = new byte[size.Width * size.Height];
            for (int i = 0; i < pixels.Length; i++)
            {
                pixels[i] = pairs[2 * i + 1] < byte.MaxValue / 2 ? clear : pairs[2 * i];
            }

            return new(size.Width, size.Height, pixels);
        });

    private static void RequireSize(long width, long height)
    {
        if (width < 1 || height < 1 || width * height > Limits.Megapixels * 1_000_000L)
        {
            throw new BadInputException(
                $"the image has {width} by {height} pixels; the limit is {Limits.Megapixels} million");
        }
    }

    /// <summary>The library unpacks all of a PNG's data, however much more that is than its pixels need.</summary>
    private static void RequireNoMoreThanPixels(byte[] png, ImageInfo size)
    {
        const int SignatureBytes = 8, FrameBytes = 12, MostBytesPerPixel = 8;
        using MemoryStream packed = new();
        for (int at = SignatureBytes; at + FrameBytes <= png.Length && !png.AsSpan(at + 4).StartsWith("IEND"u8);)
        {
            int length = checked((int)BinaryPrimitives.ReadUInt32BigEndian(png.AsSpan(at)));
            packed.Write(png.AsSpan(at + 4).StartsWith("IDAT"u8) ? png.AsSpan(at + 8, length) : []);
            at = checked(at + FrameBytes + length);
        }

        packed.Position = 0;
        using ZLibStream data = new(packed, CompressionMode.Decompress);
        byte[] block = new byte[1 << 16];
        for (long left = MostBytesPerPixel * (size.Width + 1L) * size.Height; data.Read(block) is > 0 and int count;)
        {
            left = left >= count ? left - count : throw new InvalidDataException("It has more data than pixels.");
        }
    }

    private static GreyImage ReadPgm(byte[] bytes)
    {
        const int LongestHeader = 4096;
        Match header = PgmHeader().Match(Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, LongestHeader)));
        if (header.Groups["number"].Captures.Select(number => int.Parse(number.Value, CultureInfo.InvariantCulture))
            .ToArray() is not [int width, int height, > 0 and <= ushort.MaxValue and int white])
        {
            throw new BadInputException(
                "the PGM image does not start with its width, its height and its greatest value");
        }

        RequireSize(width, height);
        byte[] pixels = new byte[width * height];
        int at = header.Length;

        // An editor on Windows ends the header with two characters.
        at += bytes[at - 1] == '\r' && bytes.Length - at == pixels.Length + 1 ? 1 : 0;
        int Next() => at < bytes.Length ? bytes[at++] : throw new BadInputException("the PGM image is cut off");
        int NextWritten()
        {
            int value = Next();
            while (!char.IsAsciiDigit((char)value))
            {
                value = Next();
            }

            for (value -= '0'; at < bytes.Length && char.IsAsciiDigit((char)bytes[at]);)
            {
                value = Math.Min(white, 10 * value + Next() - '0');
            }

            return value;
        }

        for (int i = 0; i < pixels.Length; i++)
        {
            int value = bytes[1] == '2' ? NextWritten() : white > byte.MaxValue ? (Next() << 8) | Next() : Next();
            pixels[i] = (byte)((Math.Min(value, white) * byte.MaxValue + white / 2) / white);
        }

        return new(width, height, pixels);
    }

    [GeneratedRegex(@"\AP[25]((?>(\s|#.*)+)(?<number>[0-9]{1,9})){3}\s", RegexOptions.ExplicitCapture)]
    private static partial Regex PgmHeader();
}
