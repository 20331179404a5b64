using System.Net;
using System.Net.Sockets;
using Hqvp.Cli.Drawing;
using Hqvp.Cli.Swarms;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Hqvp.Cli.Map;

/// <summary>Serves the live map of a swarm. It prints nothing, and reads no settings from the environment.</summary>
internal sealed class MapServer : IAsyncDisposable
{
    public const int DefaultPort = 8470;
    public const int MaxCommandBytes = 4096;

    private static readonly TimeSpan ShutdownPatience = TimeSpan.FromSeconds(1);

    private readonly WebApplication _app;
    private readonly Task _recording;

    private MapServer(WebApplication app, Task recording, Uri url) => (_app, _recording, Url) = (app, recording, url);

    /// <summary>The page's address. Beyond loopback it ends with the key that commands need.</summary>
    public Uri Url { get; }

    /// <param name="listen">Null takes the default port on loopback or, if that is busy, any free one.</param>
    public static async Task<MapServer> StartAsync(ILiveSwarm swarm, IPEndPoint? listen, CancellationToken cancel)
    {
        try
        {
            return await ListenAsync(swarm, listen ?? new(IPAddress.Loopback, DefaultPort), cancel);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            return listen is null
                ? await ListenAsync(swarm, new(IPAddress.Loopback, 0), cancel)
                : throw new BadInputException(
                    $"Cannot serve the map on {listen}: {error.GetBaseException().Message.TrimEnd('.')}. "
                    + "Choose another place with --map.");
        }
    }

    public async ValueTask DisposeAsync()
    {
        using CancellationTokenSource patience = new(ShutdownPatience);
        await _app.StopAsync(patience.Token);
        await _recording;
        await _app.DisposeAsync();
    }

    private static async Task<MapServer> ListenAsync(ILiveSwarm swarm, IPEndPoint listen, CancellationToken cancel)
    {
        // The content root is never served, but it must exist, which the working directory need not.
        WebApplicationBuilder builder =
            WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, CommandLifetime>();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = MaxCommandBytes;
            kestrel.Listen(listen);
        });

        WebApplication app = builder.Build();
        CancellationToken stopping = app.Lifetime.ApplicationStopping;
        RequestGuard guard = new(listen.Address);
        History history = new(TimeProvider.System);
        app.Use(guard.InvokeAsync);
        new MapRoutes(swarm, history, stopping).AddTo(app);
        try
        {
            await app.StartAsync(cancel);
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }

        bool everywhere = listen.Address.Equals(IPAddress.Any) || listen.Address.Equals(IPAddress.IPv6Any);
        UriBuilder url = new(app.Urls.Single()) { Fragment = guard.Key };
        url.Host = everywhere ? IPAddress.Loopback.ToString() : url.Host;
        bool isRunning = swarm is not (IPlayback or SiteDrawing);
        return new(app, isRunning ? history.RecordAsync(swarm, stopping) : Task.CompletedTask, url.Uri);
    }

    /// <summary>Replaces the host's console lifetime, which would take Ctrl+C away from the command.</summary>
    private sealed class CommandLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
