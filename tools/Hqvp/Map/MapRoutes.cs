using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Hqvp.Cli.Output;
using Hqvp.Cli.Output.Svg;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticFiles;

namespace Hqvp.Cli.Map;

/// <summary>The page's files and the routes behind it.</summary>
internal sealed class MapRoutes(ILiveSwarm swarm, History history, CancellationToken stopping)
{
    public static readonly JsonSerializerOptions Json = new()
    {
        // Errors are read in a terminal too, and JSON is never put into markup.
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        RespectRequiredConstructorParameters = true,
        RespectNullableAnnotations = true,
        AllowDuplicateProperties = false,
        AllowOutOfOrderMetadataProperties = true,
    };

    private static readonly TimeSpan FrameInterval = TimeSpan.FromMilliseconds(80);
    private static readonly FileExtensionContentTypeProvider ContentTypes = new();

    private readonly NodeViews _views = new();

    public static IResult Error(int status, string error) => Results.Json(new { error }, Json, statusCode: status);

    public void AddTo(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/{file=index.html}", PageFile);
        routes.MapGet("/api/stream", StreamAsync);
        routes.MapGet("/api/bounds", Bounds);
        routes.MapGet("/api/layout.{format}", Layout);
        routes.MapPost("/api/command", CommandAsync);
    }

    private static IResult PageFile(string file) =>
        ContentTypes.TryGetContentType(file, out string? type)
        && typeof(MapRoutes).Assembly.GetManifestResourceStream($"page/{file}") is { } content
            ? Results.Stream(content, $"{type}; charset=utf-8")
            : Results.NotFound();

    // A frame is made only when the last one has been taken, so a slow page skips states and nothing piles up.
    private async Task StreamAsync(HttpContext context)
    {
        context.Response.ContentType = "text/event-stream";
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);
        using PeriodicTimer timer = new(FrameInterval);
        FrameSequence frames = new(_views, TimeProvider.System);
        try
        {
            do
            {
                Moment now = (swarm as IPlayback)?.Moment ?? new(swarm.Snapshot, history.Plots, DateTimeOffset.UtcNow);
                if (frames.Next(now) is { } frame)
                {
                    string json = JsonSerializer.Serialize(frame, Json);
                    await context.Response.WriteAsync($"data: {json}\n\n", ended.Token);
                }
            }
            while (await timer.WaitForNextTickAsync(ended.Token));
        }
        catch (OperationCanceledException)
        {
            // The page has gone, or hqvp is stopping.
        }
    }

    private IResult Bounds(string? node)
    {
        SwarmSnapshot snapshot = swarm.Snapshot;
        return snapshot.Find(node ?? "") is { } found
            ? Results.Json(BoundsView.Of(found, snapshot.Settings), Json)
            : Error(StatusCodes.Status404NotFound, "The swarm has no such node.");
    }

    private IResult Layout(string format, HttpResponse response)
    {
        SwarmSnapshot snapshot = swarm.Snapshot;
        try
        {
            (string? text, string type) = format switch
            {
                "json" => (ScenarioWriter.Render(snapshot.ToScenario()), "application/json"),
                "svg" => (SvgReport.Render(snapshot.ToPartition(), null), "image/svg+xml"),
                "geojson" => (GeoJsonReport.Render(snapshot.ToPartition()), "application/geo+json"),
                _ => (null, ""),
            };
            if (text is null)
            {
                return Error(StatusCodes.Status404NotFound, "A layout is saved as json, svg or geojson.");
            }

            response.Headers.ContentDisposition = $"attachment; filename={snapshot.Name}.{format}";
            return Results.Text(text, $"{type}; charset=utf-8");
        }
        catch (Exception error) when (error is RunFailedException or BadInputException)
        {
            return Error(StatusCodes.Status409Conflict, error.Message);
        }
    }

    private async Task<IResult> CommandAsync(HttpRequest request, CancellationToken cancel)
    {
        // A form on another site can post only other types.
        if (!request.HasJsonContentType())
        {
            return Error(StatusCodes.Status415UnsupportedMediaType, "A command's type is application/json.");
        }

        try
        {
            MapCommand command = await MapCommand.ReadAsync(request.Body, cancel);
            return Results.Json(await command.RunAsync(swarm, cancel), Json);
        }
        catch (BadHttpRequestException error)
        {
            return Error(error.StatusCode, error.Message);
        }
        catch (BadInputException error)
        {
            return Error(StatusCodes.Status400BadRequest, error.Message);
        }
        catch (RunFailedException error)
        {
            return Error(StatusCodes.Status502BadGateway, error.Message);
        }
    }
}
