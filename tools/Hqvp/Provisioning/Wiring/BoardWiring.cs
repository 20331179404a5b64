using Hqvp.Cli.Scenarios;

namespace Hqvp.Cli.Provisioning.Wiring;

/// <summary>Gives a board's sensors their buses, and refuses wiring that its chip cannot have.</summary>
internal sealed class BoardWiring
{
    private readonly Chip _chip;
    private readonly List<I2cBus> _buses = [];
    private readonly List<WiredSensor> _sensors = [];

    public BoardWiring(Agent agent, Chip chip)
    {
        _chip = chip;
        ScenarioFile.At($"agent \"{agent.Id}\" on an {chip.Name}", () =>
        {
            _sensors.AddRange(agent.Sensors.Select(Wire));
            RefuseClashes();
            return Entries;
        });
    }

    public IReadOnlyList<WiredSensor> Sensors => _sensors;

    public IReadOnlyList<I2cBus> Buses => _buses;

    /// <summary>The settings file's <c>sensors</c>; null if there are none.</summary>
    public string? Entries => _sensors.Count == 0 ? null : string.Join(';', _sensors.Select(sensor => sensor.Entry));

    /// <summary>The bus on these pins, or on the chip's usual ones. A new one takes the next controller.</summary>
    public I2cBus BusOn(int? sda, int? scl)
    {
        (int data, int clock) = sda is null || scl is null
            ? _chip.UsualI2c ?? throw new BadInputException("its usual pins are not known: give sda and scl")
            : (sda.Value, scl.Value);
        if (_buses.Find(bus => (bus.Sda, bus.Scl) == (data, clock)) is { } known)
        {
            return known;
        }

        CheckI2cPin("sda", data);
        CheckI2cPin("scl", clock);
        if (_buses.Count == _chip.I2cControllers)
        {
            throw new BadInputException(
                $"the chip has {(_buses.Count == 1 ? "one I2C bus" : $"{_buses.Count} I2C buses")}. "
                + $"Sensors with different addresses can share {_buses[0]}");
        }

        _buses.Add(new(_buses.Count + 1, data, clock));
        return _buses[^1];
    }

    private WiredSensor Wire(Sensor sensor)
    {
        (int first, int last) = _chip.AdcPins;
        return sensor.Pin is not { } pin ? new(sensor, BusOn(sensor.Sda, sensor.Scl))
            : pin >= first && pin <= last ? new(sensor, null)
            : throw new BadInputException(
                $"pin {pin} has no ADC that works beside Wi-Fi. Use one from {first} to {last}");
    }

    private void CheckI2cPin(string key, int pin)
    {
        if (_chip.Objection(pin) is { } reason)
        {
            string usual = _chip.UsualI2c is var (sda, scl) ? $". The usual pins are sda {sda} and scl {scl}" : "";
            throw new BadInputException($"{key} cannot be pin {pin}, which {reason}{usual}");
        }
    }

    private void RefuseClashes()
    {
        IEnumerable<int> pins = _buses.SelectMany(bus => new[] { bus.Sda, bus.Scl })
            .Concat(_sensors.Select(wired => wired.Sensor.Pin).OfType<int>().Distinct());
        if (pins.GroupBy(pin => pin).FirstOrDefault(uses => uses.Count() > 1) is { } shared)
        {
            throw new BadInputException($"pin {shared.Key} is used for two things");
        }

        if (_sensors.Where(wired => wired.Bus is not null).GroupBy(wired => (wired.Bus, wired.Address))
            .FirstOrDefault(same => same.Count() > 1) is { Key: var (bus, address) })
        {
            throw new BadInputException(
                $"two sensors have the address 0x{address:X2} on {bus}. Give one another address, or other pins");
        }
    }
}
