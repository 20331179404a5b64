using System.Text;
using Hqvp.Cli.Mqtt;
using Hqvp.Cli.Scenarios;
using Hqvp.Cli.Swarms;

namespace Hqvp.Cli.Bridging;

/// <summary>The last good value of one sensor of the type mqtt, and whether it still holds.</summary>
/// <param name="sensor">With its lifetime filled in.</param>
internal sealed class SensorFeed(Sensor sensor, Action<string> warn)
{
    private readonly Repeats _values = new();
    private readonly Repeats _availability = new();
    private readonly HashSet<PayloadFault> _warned = [];
    private SensorPayload? _latest;
    private double _heardAt;
    private bool _isOffline;
    private bool _warnedOfAvailability;

    public Sensor Sensor => sensor;

    public bool WasHeard => _latest is not null;

    public double Value { get; private set; }

    /// <summary>Why there is no value, when there is none.</summary>
    public string Absence => _isOffline ? $"{sensor.Availability} says offline"
        : WasHeard ? $"no value on {sensor.Topic} for {sensor.Lifetime} s"
        : $"no value on {sensor.Topic} yet";

    public bool IsFreshAt(double seconds) => WasHeard && !_isOffline && seconds - _heardAt < sensor.Lifetime;

    public void Receive(Message message, double seconds)
    {
        if (message.Topic == sensor.Topic && !_values.Note(message))
        {
            ReceiveValue(message, seconds);
        }

        if (message.Topic == sensor.Availability && !_availability.Note(message))
        {
            ReceiveAvailability(message);
        }
    }

    private static string Show(byte[] payload) => Quote.Of(FlatJson.Printable(Encoding.UTF8.GetString(payload)));

    private void ReceiveValue(Message message, double seconds)
    {
        SensorPayload read = SensorPayload.Read(message.Payload, sensor.Key);
        double value = (read.Value * (sensor.Scale ?? 1)) + (sensor.Offset ?? 0);
        PayloadFault fault = Math.Abs(value) <= Limits.Magnitude ? read.Fault : PayloadFault.Junk;
        if (fault != PayloadFault.None)
        {
            WarnOnce(fault, message.Payload);
        }
        else if (read.LastSeen is null || read != _latest)
        {
            (_latest, Value, _heardAt) = (read, value, seconds);

            // Retained messages come in any order, so only a live value overrules the availability topic.
            _isOffline &= message.Retain;
        }
    }

    private void ReceiveAvailability(Message message)
    {
        if (SensorPayload.ReadAvailability(message.Payload) is bool online)
        {
            _isOffline = !online;
        }
        else if (message.Payload.Length > 0 && message.Topic != sensor.Topic && !_warnedOfAvailability)
        {
            _warnedOfAvailability = true;
            warn($"{message.Topic} says neither online nor offline, but {Show(message.Payload)}.");
        }
    }

    private void WarnOnce(PayloadFault fault, byte[] payload)
    {
        if (_warned.Add(fault))
        {
            string why = fault switch
            {
                PayloadFault.NoValue => "the sensor says that it has no value",
                PayloadFault.MissingKey => $"it has no key {Quote.Of(sensor.Key!)}",
                _ when sensor.Key is not null => $"it is not JSON with a number under {Quote.Of(sensor.Key)}",
                _ => payload is [(byte)'{', ..] ? "it is JSON, so the sensor needs a \"key\"" : "it is no number",
            };
            warn($"no {sensor.Name} in a message on {sensor.Topic}, since {why}: {Show(payload)}. "
                + "Further such messages are ignored in silence.");
        }
    }
}
