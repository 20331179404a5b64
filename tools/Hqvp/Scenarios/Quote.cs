namespace Hqvp.Cli.Scenarios;

/// <summary>Puts the file's own text into messages.</summary>
internal static class Quote
{
    private const int Longest = 48;

    /// <summary>In quotes, cut short, and with no character that a terminal would act on.</summary>
    public static string Of(string text)
    {
        string shown = string.Concat(text.Take(Longest).Select(c => char.IsControl(c) ? $"\\u{(int)c:x4}" : $"{c}"));
        return text.Length > Longest ? $"\"{shown}...\"" : $"\"{shown}\"";
    }
}
