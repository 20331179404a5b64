using System;
using System.IO;
using System.Linq;
using Microsoft.Build.Framework;
using Microsoft.Build.Utilities;

/// <summary>The build task that makes an image of .pe files. MSBuild compiles it by itself.</summary>
public sealed class JoinAssemblies : Task
{
    // Offsets in the interpreter's CLR_RECORD_ASSEMBLY and CLR_RECORD_METHODDEF.
    private const int HeaderCrcAt = 8, BodyCrcAt = 12, MethodsStartAt = 64, MethodsEndAt = 68, SizeAt = 100;
    private const int HeaderBytes = 124, MethodBytes = 16, TopFlagsAt = 7;
    private const byte HasAttributes = 0x80;

    [Required]
    public string[] Assemblies { get; set; }

    [Required]
    public string Image { get; set; }

    public override bool Execute()
    {
        using (FileStream image = File.Create(Image))
        {
            foreach (byte[] assembly in Assemblies.Select(File.ReadAllBytes))
            {
                ForbidInlining(assembly);

                // The board's loader looks for the next assembly at a multiple of four bytes.
                image.Write(assembly, 0, assembly.Length);
                image.Write(new byte[3], 0, (4 - assembly.Length % 4) % 4);
            }
        }

        return true;
    }

    // nanoCLR's collector can crash on a method that runs in its caller's frame (docs/reference/firmware.md).
    // A method flagged as having attributes is never inlined, and the interpreter has no other use for the flag.
    private static void ForbidInlining(byte[] assembly)
    {
        int end = BitConverter.ToInt32(assembly, MethodsEndAt);
        for (int at = BitConverter.ToInt32(assembly, MethodsStartAt); at + MethodBytes <= end; at += MethodBytes)
        {
            assembly[at + TopFlagsAt] |= HasAttributes;
        }

        Crc(assembly, HeaderBytes, BitConverter.ToInt32(assembly, SizeAt)).CopyTo(assembly, BodyCrcAt);
        Array.Clear(assembly, HeaderCrcAt, sizeof(uint));
        Crc(assembly, 0, HeaderBytes).CopyTo(assembly, HeaderCrcAt);
    }

    private static byte[] Crc(byte[] bytes, int from, int to)
    {
        uint crc = 0;
        for (int at = from; at < to; at++)
        {
            crc ^= (uint)bytes[at] << 24;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc << 1) ^ (crc >> 31 == 0 ? 0u : 0x04C11DB7u);
            }
        }

        return BitConverter.GetBytes(crc);
    }
}
