using System.CommandLine;
using System.Net;
using System.Net.Http.Json;
using System.Net.ServerSentEvents;
using System.Text;
using System.Text.Json;
using Hqvp.Cli.Map;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Hqvp.Cli.Tests.Map;

public sealed class MapServerTests : IAsyncLifetime, IDisposable
{
    private const string Cover = """{"do":"goal","goal":"cover"}""";

    private readonly ScriptedSwarm _swarm = ScriptedSwarm.Of(Scenario.Paper());
    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false });
    private MapServer _server;

    public async Task InitializeAsync()
    {
        _server = await MapServer.StartAsync(_swarm, new(IPAddress.Loopback, 0), default);
        _client.BaseAddress = _server.Url;
    }

    public async Task DisposeAsync() => await _server.DisposeAsync();

    public void Dispose() => _client.Dispose();

    [Fact]
    public async Task The_default_is_loopback_and_gives_way_when_its_port_is_busy()
    {
        await using MapServer first = await MapServer.StartAsync(_swarm, null, default);
        await using MapServer second = await MapServer.StartAsync(_swarm, null, default);

        Assert.NotEqual(first.Url.Port, second.Url.Port);
        Assert.Equal($"http://127.0.0.1:{second.Url.Port}/", second.Url.ToString());
        Assert.Contains("<title>nanoHqvp", await _client.GetStringAsync(second.Url));
    }

    [Fact]
    public async Task A_chosen_port_that_is_busy_is_an_error()
    {
        BadInputException error = await Assert.ThrowsAsync<BadInputException>(
            () => MapServer.StartAsync(_swarm, new(IPAddress.Loopback, _server.Url.Port), default));

        Assert.Contains($"127.0.0.1:{_server.Url.Port}", error.Message);
    }

    [Theory]
    [InlineData("9000", "127.0.0.1:9000")]
    [InlineData("localhost:0", "127.0.0.1:0")]
    [InlineData("0.0.0.0:8470", "0.0.0.0:8470")]
    [InlineData("[::1]:80", "[::1]:80")]
    [InlineData("0.0.0.0", null)]
    [InlineData("::1", null)]
    [InlineData("70000", null)]
    [InlineData("bench:80", null)]
    public void The_option_takes_a_port_or_an_address_and_a_port(string text, string expected)
    {
        Option<IPEndPoint> option = MapOption.Create();
        ParseResult result = new Command("watch") { option }.Parse(["--map", text]);

        Assert.Equal(expected, result.Errors.Count > 0 ? null : result.GetValue(option).ToString());
    }

    [Theory]
    [InlineData("", HttpStatusCode.OK)]
    [InlineData("main.js", HttpStatusCode.OK)]
    [InlineData("api/bounds?node=n1", HttpStatusCode.OK)]
    [InlineData("api/bounds?node=n99", HttpStatusCode.NotFound)]
    [InlineData("paper.json", HttpStatusCode.NotFound)]
    [InlineData("api/command", HttpStatusCode.MethodNotAllowed)]
    public async Task Every_answer_carries_the_security_policy(string path, HttpStatusCode status)
    {
        using HttpResponseMessage response = await _client.GetAsync(path);

        Assert.Equal(status, response.StatusCode);
        string policy = Assert.Single(response.Headers.GetValues("Content-Security-Policy"));
        Assert.StartsWith("default-src 'none'", policy);
        Assert.Contains("frame-ancestors 'none'", policy);
        Assert.DoesNotContain("unsafe", policy);
        Assert.False(response.Headers.Contains("Access-Control-Allow-Origin"));
    }

    [Theory]
    [InlineData("localhost:9999", HttpStatusCode.OK)]
    [InlineData("[::1]:9999", HttpStatusCode.OK)]
    [InlineData("other.example", HttpStatusCode.Forbidden)]
    [InlineData("localhost.other.example", HttpStatusCode.Forbidden)]
    [InlineData("192.0.2.1", HttpStatusCode.Forbidden)]
    public async Task Only_this_machines_names_are_served(string host, HttpStatusCode status)
    {
        _client.DefaultRequestHeaders.Host = host;

        Assert.Equal(status, (await _client.GetAsync("")).StatusCode);
        Assert.Equal(status, (await PostAsync(Cover)).StatusCode);
    }

    [Theory]
    [InlineData("http://other.example")]
    [InlineData("http://127.0.0.1:1")]
    [InlineData("null")]
    public async Task Commands_from_other_origins_are_refused(string origin)
    {
        _client.DefaultRequestHeaders.Add("Origin", origin);

        await AssertRefusedAsync(await PostAsync(Cover), HttpStatusCode.Forbidden, "origins");
    }

    [Fact]
    public async Task A_forms_content_type_is_refused() =>
        await AssertRefusedAsync(await PostAsync(Cover, "text/plain"), HttpStatusCode.UnsupportedMediaType, "json");

    [Fact]
    public async Task A_large_body_is_refused() => await AssertRefusedAsync(
        await PostAsync(Cover.PadRight(MapServer.MaxCommandBytes + 1)), HttpStatusCode.RequestEntityTooLarge, "4096");

    [Theory]
    [InlineData("", "JSON")]
    [InlineData("null", "JSON")]
    [InlineData("{}", "\"do\"")]
    [InlineData("""{"do":"dance"}""", "dance")]
    [InlineData("""{"do":"goal","goal":"cov""", "JSON")]
    [InlineData("""{"do":"power","node":"n1"}""", "'on'")]
    [InlineData("""{"do":"set","node":null}""", "node")]
    [InlineData("""{"do":"set","node":"n1","gain":1}""", "gain")]
    [InlineData("""{"do":"set","node":"n1","at":{"x":1}}""", "'y'")]
    [InlineData("""{"do":"event","at":{"x":"1","y":2}}""", "$.at.x")]
    public async Task A_malformed_command_is_refused_with_its_cause(string body, string cause) =>
        await AssertRefusedAsync(await PostAsync(body), HttpStatusCode.BadRequest, cause);

    [Fact]
    public async Task The_documented_commands_reach_the_swarm()
    {
        await PostAsync(
            """{"node":"n1","do":"set","at":{"x":1,"y":2},"p":{"xx":3,"xy":1,"yy":8},"mu":0.5,"share":2}""");
        await PostAsync("""{"do":"power","node":"n1","on":false}""");
        await PostAsync(Cover);
        using HttpResponseMessage dropped = await PostAsync("""{"do":"event","at":{"x":1.5,"y":-2}}""");

        NodeChange change = new() { X = 1, Y = 2, P = new(3, 1, 8), Mu = 0.5, Share = 2 };
        Assert.Equal([("n1", change), ("n1", false), "cover", new Point(1.5, -2)], _swarm.Commands.ToArray<object>());
        Assert.Equal("""{"id":"e1"}""", await dropped.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task Beyond_loopback_anyone_may_watch_but_commands_need_the_key()
    {
        RequestGuard guard = new(IPAddress.Any);

        Assert.True(await PassesAsync("GET", null));
        Assert.True(await PassesAsync("POST", guard.Key));
        Assert.False(await PassesAsync("POST", null));
        Assert.False(await PassesAsync("POST", new RequestGuard(IPAddress.Any).Key));

        // Without a socket, since tests listen on loopback only.
        async Task<bool> PassesAsync(string method, string key)
        {
            DefaultHttpContext context = new()
            {
                Connection = { LocalIpAddress = IPAddress.Parse("192.0.2.1").MapToIPv6() },
                Request = { Method = method, Host = new("192.0.2.1"), Headers = { [RequestGuard.KeyHeader] = key } },
                RequestServices = new ServiceCollection().AddLogging().BuildServiceProvider(),
            };
            await guard.InvokeAsync(context, Results.NoContent().ExecuteAsync);
            return context.Response.StatusCode == StatusCodes.Status204NoContent;
        }
    }

    [Theory]
    [InlineData("""{"do":"density","peaks":[null]}""", "null")]
    [InlineData("""{"do":"density","base":0,"peaks":[]}""", "base")]
    [InlineData("""{"do":"density","peaks":[{"at":{"x":0,"y":0},"weight":1}]}""", "covariance")]
    [InlineData("""{"do":"play","playing":true}""", "not a recording")]
    public async Task A_bad_density_or_playing_a_live_swarm_is_refused(string body, string cause) =>
        await AssertRefusedAsync(await PostAsync(body), HttpStatusCode.BadRequest, cause);

    [Fact]
    public void What_a_node_listens_to_ends_at_the_walls()
    {
        SwarmSetup triangle = new([new(0, 0), new(4, 0), new(0, 4)], null, "none", _swarm.Snapshot.Settings.Frame);
        NodeSnapshot node = _swarm.Snapshot.Nodes[0] with { Listening = new(new(1, 1), new(4, 4)) };

        double[] ring = Assert.Single(BoundsView.Of(node, triangle).Listening);

        Assert.Equal([(1, 1), (1, 3), (3, 1)], ring.Chunk(2).Select(corner => (corner[0], corner[1])).Order());
    }

    [Fact]
    public async Task The_stream_sends_the_whole_swarm_and_then_only_what_changed()
    {
        using CancellationTokenSource deadline = new(TimeSpan.FromMinutes(1));
        SseParser<string> events = SseParser.Create(await _client.GetStreamAsync("api/stream"));
        await using var stream = events.EnumerateAsync(deadline.Token).GetAsyncEnumerator();

        Assert.Equal(24, (await NextNewsAsync()).Nodes.Count);

        _swarm.Change("n7", node => node with { IsOnline = false });
        NodeView dead = Assert.Single((await NextNewsAsync()).Nodes);
        Assert.Equal(("n7", "offline", 0), (dead.Id, dead.Condition, dead.Rings.Count));

        _swarm.Snapshot = _swarm.Snapshot with { Nodes = [.. _swarm.Snapshot.Nodes.Where(node => node.Id != "n7")] };
        Assert.Equal(["n7"], (await NextNewsAsync()).Removed);

        async Task<News> NextNewsAsync()
        {
            Assert.True(await stream.MoveNextAsync());
            News frame = JsonSerializer.Deserialize<News>(stream.Current.Data, JsonSerializerOptions.Web);
            return frame.Nodes.Count + frame.Removed.Count > 0 ? frame : await NextNewsAsync();
        }
    }

    private Task<HttpResponseMessage> PostAsync(string body, string type = "application/json") =>
        _client.PostAsync("api/command", new StringContent(body, Encoding.UTF8, type));

    private async Task AssertRefusedAsync(HttpResponseMessage response, HttpStatusCode status, string cause)
    {
        Assert.Equal(status, response.StatusCode);
        JsonElement body = await response.Content.ReadFromJsonAsync<JsonElement>();
        Assert.Contains(cause, body.GetProperty("error").GetString());
        Assert.Empty(_swarm.Commands);
    }

    private sealed record News(IReadOnlyList<NodeView> Nodes, IReadOnlyList<string> Removed);
}
