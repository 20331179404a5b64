namespace Hqvp.Cli.Tests.Bridging;

/// <summary>Finds a Python that has a module. Debian's own may not be the first on PATH.</summary>
internal static class Python
{
    private const string Debians = "/usr/bin/python3";

    public static async Task<string> FindAsync(string module)
    {
        foreach (string python in new[] { ExternalTool.Find("HQVP_PYTHON", "python3"), Debians }.Where(File.Exists))
        {
            if ((await Terminal.RunAsync(AppContext.BaseDirectory, [python, "-c", $"import {module}"])).ExitCode == 0)
            {
                return python;
            }
        }

        string reason = $"No Python has the module {module}: run .ci/install-packages, or set HQVP_PYTHON.";
        Assert.False(Environment.GetEnvironmentVariable("HQVP_REQUIRE_TOOLS") == "1", reason);
        throw new SkipException(reason);
    }
}
