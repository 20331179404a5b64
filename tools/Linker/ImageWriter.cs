using System.Buffers.Binary;

namespace Hqvp.Linking;

/// <summary>Makes an image of .pe files, in which the interpreter will inline no method.</summary>
internal static class ImageWriter
{
    // Offsets in the interpreter's CLR_RECORD_ASSEMBLY and CLR_RECORD_METHODDEF, in version 1 of the format.
    private const int HeaderCrcAt = 8, BodyCrcAt = 12, MethodsStartAt = 64, MethodsEndAt = 68, SizeAt = 100;
    private const int HeaderBytes = 124, MethodBytes = 16, TopFlagsAt = 7;
    private const byte HasAttributes = 0x80;

    /// <exception cref="LinkException">A file is not in the format whose offsets these are.</exception>
    public static byte[] Join(IEnumerable<string> files)
    {
        List<byte> image = [];
        foreach (string file in files)
        {
            byte[] assembly = File.ReadAllBytes(file);
            if (FindFault(assembly) is { } fault)
            {
                throw new LinkException($"{file} is not an assembly for nanoFramework v1: {fault}.");
            }

            ForbidInlining(assembly);

            // The board's loader looks for the next assembly at a multiple of four bytes.
            image.AddRange([.. assembly, .. new byte[-assembly.Length & 3]]);
        }

        return [.. image];
    }

    // The checksums prove the layout as well: under any other, they would be elsewhere or cover other bytes.
    private static string? FindFault(byte[] assembly) =>
        assembly.Length < HeaderBytes || !assembly.AsSpan().StartsWith("NFMRK1\0"u8) ? "it does not start with NFMRK1"
        : At(assembly, HeaderCrcAt) != HeaderCrc(assembly) ? "the checksum of its header is wrong"
        : At(assembly, SizeAt) != assembly.Length ? "it is not as long as its header says"
        : At(assembly, BodyCrcAt) != Crc(assembly.AsSpan(HeaderBytes)) ? "the checksum of its tables is wrong"
        : !HasWholeMethods(assembly) ? $"its table of methods is not made of records of {MethodBytes} bytes"
        : null;

    private static bool HasWholeMethods(byte[] assembly)
    {
        (int start, int end) = (At(assembly, MethodsStartAt), At(assembly, MethodsEndAt));
        return HeaderBytes <= start && start <= end && end <= assembly.Length && (end - start) % MethodBytes == 0;
    }

    // nanoCLR's collector can crash on a method that runs in its caller's frame (docs/internals/firmware.md).
    // A method flagged as having attributes is never inlined, and the interpreter has no other use for the flag.
    private static void ForbidInlining(byte[] assembly)
    {
        for (int at = At(assembly, MethodsStartAt); at < At(assembly, MethodsEndAt); at += MethodBytes)
        {
            assembly[at + TopFlagsAt] |= HasAttributes;
        }

        BinaryPrimitives.WriteInt32LittleEndian(assembly.AsSpan(BodyCrcAt), Crc(assembly.AsSpan(HeaderBytes)));
        BinaryPrimitives.WriteInt32LittleEndian(assembly.AsSpan(HeaderCrcAt), HeaderCrc(assembly));
    }

    private static int At(byte[] assembly, int offset) =>
        BinaryPrimitives.ReadInt32LittleEndian(assembly.AsSpan(offset));

    private static int HeaderCrc(byte[] assembly)
    {
        byte[] header = assembly[..HeaderBytes];
        header.AsSpan(HeaderCrcAt, sizeof(int)).Clear();
        return Crc(header);
    }

    private static int Crc(ReadOnlySpan<byte> bytes)
    {
        int crc = 0;
        foreach (byte next in bytes)
        {
            crc ^= next << 24;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc << 1) ^ (crc < 0 ? 0x04C11DB7 : 0);
            }
        }

        return crc;
    }
}
