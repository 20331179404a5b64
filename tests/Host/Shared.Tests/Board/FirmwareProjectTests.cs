namespace Hqvp.Tests.Board;

public class FirmwareProjectTests
{
    private static readonly string Root = FindRoot(AppContext.BaseDirectory);
    private static readonly string Firmware = Path.Join(Root, "firmware");

    [Fact]
    public void The_manual_shows_the_example_that_is_compiled() => Assert.Contains(
        $"```csharp\n{File.ReadAllText(Path.Join(Firmware, "Examples", "Beacon.cs"))}```",
        File.ReadAllText(Path.Join(Root, "docs", "reference", "firmware.md")));

    private static string FindRoot(string folder) =>
        File.Exists(Path.Join(folder, "nanoHqvp.sln")) ? folder : FindRoot(Directory.GetParent(folder).FullName);
}
