using System.Text.Json;

namespace Hqvp.Cli.Tests.Scenarios;

public sealed class LibraryListTests
{
    [Fact]
    public void The_manual_lists_every_package_of_the_tool()
    {
        string page = File.ReadAllText(Checkout.PathOf("docs/reference/libraries.md"));
        string restored = File.ReadAllText(Checkout.PathOf("tools/Hqvp/obj/project.assets.json"));
        string[] packages = [..
            from library in JsonElement.Parse(restored)
                .GetProperty("libraries").EnumerateObject()
            where library.Value.GetProperty("type").GetString() == "package"
                && !library.Name.StartsWith("runtime.", StringComparison.Ordinal)
            select library.Name.Split('/')[0]];
        Assert.NotEmpty(packages);
        Assert.All(packages, package => Assert.Contains($"| {package} |", page));
    }
}
