using System.Buffers.Text;

namespace Hqvp.Cli.Scenarios;

/// <summary>A picture of the floor, which the map shows under the cells.</summary>
/// <param name="Image">A data: URL in base64, so that the scenario needs no other file.</param>
/// <param name="Min">Where its lower left corner lies.</param>
/// <param name="Max">Where its upper right corner lies.</param>
internal sealed record Backdrop(string Image, Point Min, Point Max)
{
    private static readonly string[] Headers =
        ["data:image/png;base64,", "data:image/jpeg;base64,", "data:image/svg+xml;base64,"];

    /// <exception cref="BadInputException">The image is of another kind or too large, or covers no area.</exception>
    public Backdrop Checked()
    {
        if (Array.Find(Headers, header => Image.StartsWith(header, StringComparison.Ordinal)) is not { } header
            || !Base64.IsValid(Image.AsSpan(header.Length)))
        {
            throw new BadInputException(
                $"\"image\" must be a PNG, JPEG or SVG picture in base64, as in \"{Headers[0]}...\", not " +
                $"{Quote.Of(Image)}; the map embeds one for you");
        }

        if (Image.Length > Limits.BackdropMegabytes << 20)
        {
            throw new BadInputException($"the image takes over {Limits.BackdropMegabytes} MB; use a smaller picture");
        }

        return Max.X > Min.X && Max.Y > Min.Y
            ? this
            : throw new BadInputException("\"max\" must lie to the right of \"min\", and above it");
    }
}
