using System.Xml.Linq;
using Hqvp.Cli.Scenarios;
using static Hqvp.Cli.Output.Svg.Markup;

namespace Hqvp.Cli.Output.Svg;

/// <summary>The entries under the plot, flowing from line to line.</summary>
internal sealed class Legend(Point start, double right)
{
    public const double SampleWidth = 24;

    /// <summary>A patch for samples of fills. Samples are drawn rightwards from the origin, centred on y = 0.</summary>
    public static readonly string Patch = ClosedPath(Polygon.Rectangle(new(0, -7), new(SampleWidth, 7)));

    public static readonly string Line = $"M0 0h{SampleWidth}";

    private const double LineHeight = 23;
    private const double Gap = 7;

    private Point _next = start + new Point(0, LineHeight / 2);

    public XElement Group { get; } = Element("g", ("id", "legend"));

    public double Bottom => _next.Y + LineHeight * 0.8;

    /// <param name="caption">Strings, and elements for symbols.</param>
    public void Add(XElement sample, params object[] caption) => Add(sample, SampleWidth, caption);

    public void AddScale((double Pixels, string Label) bar) => Add(
        Path($"M0 -4v8M0 0h{bar.Pixels:0.##}m0 -4v8", ("fill", "none"), ("stroke", Ink)), bar.Pixels, [bar.Label]);

    private void Add(XElement sample, double sampleWidth, object[] caption)
    {
        // Starting with text keeps the writer from indenting the symbols, which would show as blanks.
        XElement text = Text((object[])[new XText(""), .. caption], new(sampleWidth + Gap, FontSize / 3));
        double width = sampleWidth + Gap + TextWidth(text.Value);
        if (_next.X > start.X && _next.X + width > right)
        {
            _next = new(start.X, _next.Y + LineHeight);
        }

        Group.Add(Element("g", ("transform", $"translate({Pair(_next)})")).With(sample, text));
        _next += new Point(width + 3 * Gap, 0);
    }
}
