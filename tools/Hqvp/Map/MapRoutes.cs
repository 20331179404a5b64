using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Hqvp.Cli.Drawing;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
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
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
    };

    private static readonly TimeSpan FrameInterval = TimeSpan.FromMilliseconds(80);
    private static readonly FileExtensionContentTypeProvider ContentTypes = new();

    private readonly NodeViews _views = new();
    private readonly string _run = Guid.NewGuid().ToString("N");

    public static IResult Error(int status, string error) => Results.Json(new { error }, Json, statusCode: status);

    public void AddTo(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/{file=index.html}", PageFile);
        routes.MapGet("/api/stream", StreamAsync);
        routes.MapGet("/api/bounds", Bounds);
        routes.MapGet("/api/layout.{format}", Layout);
        routes.MapGet("/api/backdrop", Picture);
        routes.MapPost("/api/command", CommandAsync);
        routes.MapPost("/api/drawing", DrawAsync);
    }

    private static IResult PageFile(string file) =>
        ContentTypes.TryGetContentType(file, out string? type)
        && typeof(MapRoutes).Assembly.GetManifestResourceStream($"page/{file}") is { } content
            ? Results.Stream(content, $"{type}; charset=utf-8")
            : Results.NotFound();

    private static async Task<IResult> AnswerAsync<T>(HttpRequest request, string usage, Func<T, Task<object>> run)
    {
        // A form on another site can post only other types.
        if (!request.HasJsonContentType())
        {
            return Error(StatusCodes.Status415UnsupportedMediaType, "A command's type is application/json.");
        }

        try
        {
            return Results.Json(await run(await ReadAsync<T>(request, usage)), Json);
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

    private static async Task<T> ReadAsync<T>(HttpRequest request, string usage)
    {
        try
        {
            return await JsonSerializer.DeserializeAsync<T>(request.Body, Json, request.HttpContext.RequestAborted)
                ?? throw new BadInputException(usage);
        }
        catch (JsonException error)
        {
            throw new BadInputException($"{usage} {error.Message}");
        }
        catch (NotSupportedException)
        {
            throw new BadInputException(usage);
        }
    }

    // A frame is made only when the last one has been taken, so a slow page skips states and nothing piles up.
    private async Task StreamAsync(HttpContext context)
    {
        context.Response.ContentType = "text/event-stream";
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);
        using PeriodicTimer timer = new(FrameInterval);
        FrameSequence frames = new(_run, _views, TimeProvider.System);
        try
        {
            do
            {
                if (frames.Next(Now()) is { } frame)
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

    private Moment Now() => (swarm as IPlayback)?.Moment
        ?? new(swarm.Snapshot, history.Plots, DateTimeOffset.UtcNow) { Drawing = (swarm as SiteDrawing)?.View };

    private IResult Picture(HttpResponse response)
    {
        if (swarm.Snapshot.File?.Backdrop?.Image.Split([':', ';', ','], 4) is not [_, var type, _, var base64])
        {
            return Error(StatusCodes.Status404NotFound, "The scenario has no backdrop.");
        }

        // An SVG may hold scripts, which must not run as this origin's if it is opened by itself.
        response.Headers.ContentSecurityPolicy =
            "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox";
        return Results.Bytes(Convert.FromBase64String(base64), type);
    }

    private IResult Bounds(string? node)
    {
        SwarmSnapshot snapshot = swarm.Snapshot;
        return snapshot.Find(node ?? "") is { } found
            ? Results.Json(BoundsView.Of(found, snapshot.Settings), Json)
            : Error(StatusCodes.Status404NotFound, "The swarm has no such node.");
    }

    private IResult Layout(string format, string? reading, HttpResponse response)
    {
        (SwarmSnapshot snapshot, SiteDrawing? drawing) = (swarm.Snapshot, swarm as SiteDrawing);
        try
        {
            SavedLayout? file = format switch
            {
                "json" => SavedLayout.AsScenario(snapshot, allowNoAgents: drawing is not null),
                "svg" => SavedLayout.AsSvg(snapshot, reading),
                "geojson" => SavedLayout.AsGeoJson(snapshot),
                _ => null,
            };
            if (file is null)
            {
                return Error(StatusCodes.Status404NotFound, "A layout is saved as json, svg or geojson.");
            }

            if (format == "json")
            {
                drawing?.MarkSaved(snapshot);
            }

            string name = Uri.EscapeDataString(snapshot.Name);
            response.Headers.ContentDisposition = $"attachment; filename={name}.{format}";
            response.Headers["Hqvp-Notice"] = Uri.EscapeDataString(file.Notice);
            return Results.Text(file.Text, $"{file.ContentType}; charset=utf-8");
        }
        catch (Exception error) when (error is RunFailedException or BadInputException)
        {
            return Error(StatusCodes.Status409Conflict, error.Message);
        }
    }

    private Task<IResult> CommandAsync(HttpRequest request, CancellationToken cancel) =>
        AnswerAsync<MapCommand>(request, MapCommand.Usage, command => command.RunAsync(swarm, cancel));

    private async Task<IResult> DrawAsync(HttpRequest request, CancellationToken cancel)
    {
        if (swarm is not SiteDrawing drawing)
        {
            return Error(StatusCodes.Status400BadRequest, "This map is no drawing. 'hqvp draw' serves one.");
        }

        // A picture is far larger than any command.
        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize =
            Limits.FileMegabytes << 20;
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(cancel, stopping);
        return await AnswerAsync<DrawingCommand>(
            request, DrawingCommand.Usage, command => command.RunAsync(drawing, ended.Token));
    }
}
