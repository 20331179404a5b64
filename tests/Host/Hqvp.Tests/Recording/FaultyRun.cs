using System.Text;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Recording;
using Hqvp.Cli.Swarms;
using Hqvp.Cli.Tests.Swarms;

namespace Hqvp.Cli.Tests.Recording;

/// <summary>
/// Feeds a live view a seeded run in which everything goes wrong: wills, silent deaths, outages, a frozen broker, junk,
/// a board that never starts, and silence at the end. Its messages are drawn from a real run of an office.
/// </summary>
internal sealed class FaultyRun
{
    public const int Seconds = 150;
    public const int SilentFrom = 120;
    public const string NeverStarted = "shed";

    private readonly Random _random;
    private readonly SwarmView _view;
    private readonly Message[] _first;
    private readonly ILookup<string, Message> _byNode;
    private readonly Dictionary<string, Message> _retained = [];
    private readonly HashSet<string> _silent = [];
    private BrokerLink _link;
    private int _linkReturns;

    /// <param name="source">The recording to draw from.</param>
    /// <param name="settledBy">A time in it at which the swarm is at rest.</param>
    public FaultyRun(int seed, SwarmView view, string source, double settledBy)
    {
        (_random, _view) = (new(seed), view);
        using RunFile office = RunFile.Open(source);
        (double Seconds, Message Message)[] all = [..
            from entry in office.ReadFrom(office.Start)
            where entry.Input is ViewInput.Received
            select (entry.Seconds, ((ViewInput.Received)entry.Input).Message)];
        _first = [.. all.TakeWhile(one => one.Seconds <= settledBy).Select(one => one.Message)
            .Reverse().DistinctBy(message => message.Topic).Reverse()];
        _byNode = all.Select(one => one.Message).Where(message => message.Topic.Contains("/node/"))
            .ToLookup(message => message.Topic.Split('/')[4]);
    }

    /// <summary>Does what happens in one second.</summary>
    public void Step(int second)
    {
        if (second == 0)
        {
            Array.ForEach(_first, Publish);
            _view.Expect([new(NeverStarted, 1, 2)]);
        }

        if (_link != BrokerLink.Up && second >= _linkReturns)
        {
            Reconnect();
        }

        if (second < SilentFrom)
        {
            string id = _random.GetItems([.. _byNode.Select(node => node.Key)], 1)[0];
            Misbehave(id, second);
            foreach (var node in _byNode.Where(node => !_silent.Contains(node.Key) && _random.Next(2) == 0))
            {
                Say($"node/{node.Key}/health", """{"solveMillis":3}""");
            }
        }
    }

    private void Misbehave(string id, int second)
    {
        switch (_random.Next(17))
        {
            case 0 when second > _linkReturns + 20 && second < SilentFrom - 25:
                (_link, _linkReturns) = (_random.Next(2) == 0 ? BrokerLink.Down : BrokerLink.Stalled, second + 20);
                _view.Apply(new ViewInput.Linked(_link));
                break;
            case 1:
                _silent.Add(id);
                Publish(LiveSwarms.Status(id, "offline"));
                break;
            case 2:
                _silent.Add(id);
                break;
            case 3 or 4:
                _silent.Clear();
                Array.ForEach(_first, Publish);
                break;
            case 5:
                Say("event", $$"""{"id":"e{{second}}","x":{{second % 9}},"y":2}""");
                Say($"node/{id}/claim", $$"""{"id":"e{{second}}","x":{{second % 9}},"y":2,"certified":true}""");
                break;
            case 6:
                Say($"node/{id}/readings", $$"""{"co2":{{400 + second}},"co2.unit":"ppm"}""");
                Say($"node/{id}/mean/co2", $$"""{"mean":{{500 + second}},"min":400,"max":900,"nodes":9}""");
                break;
            case 7:
                Say($"node/{id}/{(second % 2 == 0 ? "outline" : "status")}", second % 3 == 0 ? "" : "junk");
                break;
            case 8:
                _view.SetVirtual(id, powered: second % 2 == 0);
                break;
            case 9:
                _view.Remove(id);
                break;
            case 10:
                Say($"node/{id}/report", $$$"""{"every":600,"readings":{"co2":{{{400 + second}}}}}""");
                Say($"node/{id}/waypoint", $$"""{"x":{{second % 9}},"y":3}""");
                break;
            default:
                Array.ForEach(_random.GetItems([.. _byNode[id]], 20), Publish);
                break;
        }
    }

    private void Reconnect()
    {
        if (_link == BrokerLink.Down)
        {
            _retained.Values.ToList().ForEach(message => _view.Receive(message with { Retain = true }));
        }

        _view.Apply(new ViewInput.Linked(_link = BrokerLink.Up));
    }

    private void Say(string topic, string payload) =>
        Publish(new(ScriptedRun.Root + topic, Encoding.UTF8.GetBytes(payload)));

    private void Publish(Message message)
    {
        _retained[message.Topic] = message;
        if (_link == BrokerLink.Up)
        {
            _view.Receive(message with { Retain = false });
        }
    }
}
