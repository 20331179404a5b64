using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace Hqvp.Cli.Scenarios.Formats;

/// <summary>Parses XML within limits, loads nothing from outside it, and finds elements in any namespace.</summary>
internal static partial class Xml
{
    // Illustrator names its namespaces by entities, so those within the file have to be expanded.
    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Parse,
        XmlResolver = null,
        MaxCharactersFromEntities = 1 << 20,
        IgnoreComments = true,
        CheckCharacters = false,
    };

    public static bool Is(string text) => Start().IsMatch(text);

    public static XElement Parse(string text)
    {
        try
        {
            using (XmlReader reader = Open(text))
            {
                for (int elements = 0; reader.Read(); elements += reader.NodeType == XmlNodeType.Element ? 1 : 0)
                {
                    if (reader.Depth > Limits.XmlDepth || elements > Limits.Values)
                    {
                        throw new BadInputException(
                            $"the XML is past the limits of {Limits.Values} elements and {Limits.XmlDepth} levels");
                    }
                }
            }

            using XmlReader again = Open(text);
            return XDocument.Load(again).Root!;
        }
        catch (Exception error) when (error is XmlException or ArgumentException)
        {
            throw new BadInputException($"not valid XML: {error.Message}");
        }
    }

    public static string Tag(this XElement element) => element.Name.LocalName;

    public static IEnumerable<XElement> Children(this XElement element, string tag) =>
        element.Elements().Where(child => child.Tag() == tag);

    public static IEnumerable<XElement> Within(this XElement element, string tag) =>
        element.Descendants().Where(child => child.Tag() == tag);

    /// <summary>The text of a child; null if there is none, or it is blank.</summary>
    public static string? TextOf(this XElement element, string tag) =>
        element.Children(tag).FirstOrDefault()?.Value.Trim() is [_, ..] text ? text : null;

    /// <summary>The value of an attribute; null if there is none, or it is blank.</summary>
    public static string? Value(this XElement element, string name) =>
        element.Attributes().FirstOrDefault(found => found.Name.LocalName == name)?.Value.Trim() is [_, ..] text
            ? text
            : null;

    private static XmlReader Open(string text)
    {
        NameTable names = new();
        XmlParserContext context = new(names, new AnyPrefix(names), null, XmlSpace.None);
        return XmlReader.Create(new StringReader(text.TrimStart()), Settings, context);
    }

    [GeneratedRegex(@"\A\s*<(\?xml|!--|!DOCTYPE|[A-Za-z][\w:.-]*(\s+[\w:]+\s*=|>\s*<))", RegexOptions.IgnoreCase)]
    private static partial Regex Start();

    /// <summary>Many KML files use xsi: or gx: without declaring it.</summary>
    private sealed class AnyPrefix(XmlNameTable names) : XmlNamespaceManager(names)
    {
        public override string LookupNamespace(string prefix) => base.LookupNamespace(prefix) ?? prefix;
    }
}
