namespace Hqvp.Cli.Map;

/// <param name="Seconds">The time that is shown, since <paramref name="Started"/>.</param>
internal sealed record PlaybackView(DateTimeOffset Started, double Seconds, double Length, bool Playing, double Speed);

/// <summary>What a recorded swarm offers the map in place of commands.</summary>
internal interface IPlayback
{
    Moment Moment { get; }

    /// <summary>Null leaves a value as it is. Playing from the end starts again.</summary>
    void Control(bool? playing, double? seconds, double? speed);
}
