using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Hqvp.Cli.Scenarios.Formats;

namespace Hqvp.Cli.Scenarios;

/// <summary>The one place where a user's file becomes text, with every line ending in a line feed.</summary>
internal static class TextFile
{
    public static string Read(string path) => ToText(InputFile.Open(path).Bytes);

    /// <exception cref="BadInputException">The bytes are no text, or a blank one.</exception>
    public static string ToText(byte[] bytes)
    {
        string text = Decode(bytes);
        if (text.Contains('\0'))
        {
            throw new BadInputException("this is not a text file, and of no other format that hqvp knows");
        }

        // Text pasted from a chat or a README comes between fences. Their lines stay, so that line numbers hold.
        text = Regex.Replace(text, "^```.*", "", RegexOptions.Multiline);
        return string.IsNullOrWhiteSpace(text) ? throw new BadInputException("the file is empty") : text;
    }

    public static string Decode(byte[] bytes)
    {
        // A byte-order mark overrides this guess. Numbers are ASCII, so a wrong code page moves no agent.
        Encoding guess = bytes switch
        {
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1,
        };
        using StreamReader reader = new(new MemoryStream(bytes), guess, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd().TrimStart('\uFEFF').TrimEnd('\u001A', '\0').Replace("\r\n", "\n").Replace('\r', '\n');
    }
}
