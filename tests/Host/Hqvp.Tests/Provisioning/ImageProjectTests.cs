using System.Text.Json;
using System.Xml.Linq;

namespace Hqvp.Cli.Tests.Provisioning;

/// <summary>The firmware has a project for the .NET SDK and one for Visual Studio, and neither is built here.</summary>
public sealed class ImageProjectTests
{
    [Fact]
    public async Task Both_projects_build_the_same_sources_against_the_same_packages()
    {
        JsonElement sdk = await EvaluateAsync("image/Image.csproj");
        JsonElement studio = await EvaluateAsync("firmware/Firmware.nfproj");

        Assert.Equal(sdk.GetProperty("Properties").ToString(), studio.GetProperty("Properties").ToString());
        Assert.Equal(Items(sdk, "Compile", "FullPath"), Items(studio, "Compile", "FullPath"));
        Assert.Equal(Items(sdk, "HqvpLibrary", "Identity"), Items(studio, "HqvpLibrary", "Identity"));
        Assert.Contains(Checkout.PathOf("firmware/Program.cs"), Items(sdk, "Compile", "FullPath"));

        HashSet<string> listed = [.. XDocument.Load(Checkout.PathOf("firmware/packages.config")).Descendants("package")
            .Select(package => $"{(string)package.Attribute("id")}.{(string)package.Attribute("version")}")];
        Assert.Equal(listed.Order(), Items(sdk, "PackageReference", "Identity", "Version"));
        Assert.Equal(
            listed.Order(),
            Items(studio, "Reference", "HintPath").Select(path => path.Split('\\', '/')[2]).Distinct().Order());
    }

    // A board reports this version, and it is how a user tells which firmware it runs.
    [Fact]
    public void The_firmware_has_the_version_of_the_packages() => Assert.Contains(
        $"AssemblyVersion(\"{typeof(ImageProjectTests).Assembly.GetName().Version}\")",
        File.ReadAllText(Checkout.PathOf("firmware/Properties/AssemblyInfo.cs")));

    [LongFact]
    public async Task A_restore_that_fails_names_each_missing_package()
    {
        using TempFolder folder = new();
        string clone = await FreshClone.CreateAsync(folder);
        string empty = Directory.CreateDirectory(folder.PathOf("feed")).FullName;

        CliResult result = await Terminal.RunAsync(
            clone, [Terminal.Dotnet, "build", "image", "--source", empty, "--packages", folder.PathOf("packages")]);

        Assert.Equal(1, result.ExitCode);
        Assert.All(
            ["nanoFramework.M2Mqtt", "nanoFramework.System.Math", "nanoFramework.Tools.MetadataProcessor.MsBuildTask"],
            package => Assert.Matches($"error NU1101: .*{package}", result.Output));
    }

    private static async Task<JsonElement> EvaluateAsync(string project) => (await Terminal.RunAsync(
        Checkout.Root,
        [
            Terminal.Dotnet, "msbuild", project,
            "-getProperty:AssemblyName,OutputType", "-getItem:Compile,Reference,PackageReference,HqvpLibrary",
        ])).Json;

    private static IEnumerable<string> Items(JsonElement project, string type, params string[] fields) =>
        project.GetProperty("Items").GetProperty(type).EnumerateArray()
            .Select(item => string.Join('.', fields.Select(field => item.GetProperty(field).GetString()))).Order();
}
