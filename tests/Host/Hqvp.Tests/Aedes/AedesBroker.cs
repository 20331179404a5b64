using System.Diagnostics;
using System.Globalization;
using System.Reflection;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Tests.Swarms;

namespace Hqvp.Cli.Tests.Aedes;

/// <summary>Aedes on a free loopback port. Until <c>npm ci</c> has run in this folder, tests are skipped.</summary>
internal sealed class AedesBroker(Process process, int port) : IAsyncDisposable
{
    public BrokerAddress Address => LiveSwarms.Loopback(port);

    public static async Task<AedesBroker> StartAsync()
    {
        string checkout = typeof(AedesBroker).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(metadata => metadata.Key == "Checkout").Value;
        string folder = Path.Join(checkout, "tests", "Host", "Hqvp.Tests", "Aedes");
        string node = ExternalTool.Find("HQVP_NODE", "node");
        bool installed = Directory.Exists(Path.Join(folder, "node_modules", "aedes"));
        string reason = $"Aedes is not installed: run 'npm ci' in {folder}.";
        Assert.True(installed || Environment.GetEnvironmentVariable("HQVP_REQUIRE_TOOLS") != "1", reason);
        Skip.IfNot(installed, reason);

        Process process = Process.Start(new ProcessStartInfo(node, [Path.Join(folder, "broker.mjs")])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        });
        string port = await process.StandardOutput.ReadLineAsync().WaitAsync(LiveSwarms.Patience);
        Assert.True(port is not null, "Aedes did not start. It needs Node.js 20 or later.");
        return new(process, int.Parse(port, CultureInfo.InvariantCulture));
    }

    public async ValueTask DisposeAsync()
    {
        process.StandardInput.Close();
        await process.WaitForExitAsync().WaitAsync(LiveSwarms.Patience);
        process.Dispose();
    }
}
