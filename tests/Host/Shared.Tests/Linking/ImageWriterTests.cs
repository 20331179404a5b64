using Hqvp.Cli.Provisioning.Images;
using Hqvp.Linking;

namespace Hqvp.Tests.Linking;

/// <summary>On the published mscorlib, which is the one .pe file that needs no converter.</summary>
public sealed class ImageWriterTests : IDisposable
{
    private static readonly byte[] Mscorlib = File.ReadAllBytes(Path.Join(AppContext.BaseDirectory, "mscorlib.pe"));

    private readonly string _file = Path.GetTempFileName();

    public void Dispose() => File.Delete(_file);

    [Fact]
    public void Only_a_flag_of_each_method_and_the_checksums_change_and_hqvp_accepts_the_result()
    {
        byte[] joined = Join(Mscorlib);
        (int start, int end) = (BitConverter.ToInt32(Mscorlib, 64), BitConverter.ToInt32(Mscorlib, 68));
        int[] flags = [.. Enumerable.Range(0, (end - start) / 16).Select(method => start + (16 * method) + 7)];
        byte[] expected = [.. Mscorlib];
        Array.ForEach(flags, at => expected[at] |= 0x80);

        Assert.InRange(flags.Length, 500, 2000);
        Assert.Equal(expected[16..], joined[16..Mscorlib.Length]);
        Assert.Equal(ImageAssembly.Read(Mscorlib).NativeChecksum, ImageAssembly.Read(joined).NativeChecksum);
        Assert.Equal(joined, Join(joined[..Mscorlib.Length]));
    }

    [Fact]
    public void Each_assembly_starts_at_a_multiple_of_four_bytes()
    {
        byte[] one = Join(Mscorlib);

        Assert.Equal(0, one.Length % 4);
        Assert.Equal([.. one, .. one], ImageWriter.Join([_file, _file]));
    }

    [Fact]
    public void A_file_in_another_format_is_named_and_not_patched()
    {
        static byte[] Flipped(int at) => [.. Mscorlib[..at], (byte)(Mscorlib[at] ^ 1), .. Mscorlib[(at + 1)..]];
        AssertRefused([], "does not start with NFMRK1");
        AssertRefused([.. "NFMRK2"u8, .. Mscorlib[6..]], "does not start with NFMRK1");
        AssertRefused(Flipped(64), "checksum of its header");
        AssertRefused(Mscorlib[..^4], "not as long as its header says");
        AssertRefused(Flipped(5000), "checksum of its tables");
    }

    private void AssertRefused(byte[] assembly, string words)
    {
        string message = Assert.Throws<LinkException>(() => Join(assembly)).Message;
        Assert.StartsWith(_file, message);
        Assert.Contains(words, message);
    }

    private byte[] Join(byte[] assembly)
    {
        File.WriteAllBytes(_file, assembly);
        return ImageWriter.Join([_file]);
    }
}
