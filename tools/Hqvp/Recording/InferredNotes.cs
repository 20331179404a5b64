using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Recording;

/// <summary>
/// Works out the notes that a recording of release 0.2.0 lacks. Retained messages come only on connecting, so a burst
/// of them ends an outage, which is taken to have begun at the message before.
/// </summary>
internal sealed class InferredNotes(RunHeader header)
{
    /// <summary>Longer than any pause within one burst.</summary>
    private const double LeastOutageSeconds = 1;

    private readonly HashSet<string> _neverHeard = [.. header.Agents ?? []];
    private readonly HashSet<long> _downAfter = [];
    private readonly HashSet<long> _upBefore = [];
    private long? _lastOffset;
    private double _lastRetained;

    /// <summary>The scenario's agents that never came.</summary>
    public ViewInput Expected => RunNotes.Expecting((header.Agents ?? []).Where(_neverHeard.Contains), null);

    /// <summary>Takes every line of the file in turn.</summary>
    public void Scan(long offset, RunLine line)
    {
        if (line.Message is { Payload.Length: > 0 } && line.Message.Topic.Split('/') is [_, var id, _, ..])
        {
            _neverHeard.Remove(id);
        }

        if (line.Message.Retain && line.Seconds - _lastRetained > LeastOutageSeconds && _lastOffset is { } last)
        {
            _downAfter.Add(last);
            _upBefore.Add(offset);
        }

        _lastRetained = line.Message.Retain ? line.Seconds : _lastRetained;
        _lastOffset = offset;
    }

    /// <summary>A line's input, with the notes that belong before and after it.</summary>
    public IEnumerable<ViewInput> Around(long offset, ViewInput input)
    {
        if (_upBefore.Contains(offset))
        {
            yield return new ViewInput.Linked(BrokerLink.Up);
        }

        yield return input;
        if (_downAfter.Contains(offset))
        {
            yield return new ViewInput.Linked(BrokerLink.Down);
        }
    }
}
