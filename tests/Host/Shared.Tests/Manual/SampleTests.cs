using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Hqvp.Tests.Manual;

/// <summary>
/// Compiles the manual's C# for the board, against the public API. A sample is a whole file, or statements that may
/// use <c>node</c>; either way it names its own usings.
/// </summary>
public sealed class SampleTests
{
    private static readonly CSharpParseOptions Board = new(LanguageVersion.CSharp9);

    private static readonly MetadataReference[] Libraries =
    [
        .. ((string[])["board/mscorlib.dll", "System.Math.dll", "Firmware.Check.dll"])
            .Select(file => MetadataReference.CreateFromFile(Path.Join(AppContext.BaseDirectory, file))),
    ];

    public static TheoryData<string> Pages => [.. ManualPage.All.Where(page => SamplesOf(page).Any())];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_sample_compiles(string page)
    {
        var compilation = CSharpCompilation.Create(
            "Samples",
            SamplesOf(page).Select(sample => Parse(sample, page)),
            Libraries,
            new(OutputKind.DynamicallyLinkedLibrary, nullableContextOptions: NullableContextOptions.Annotations));

        var errors = compilation.GetDiagnostics().Where(found => found.Severity == DiagnosticSeverity.Error);
        Assert.True(!errors.Any(), string.Join('\n', errors));
    }

    private static IEnumerable<CodeSample> SamplesOf(string page) =>
        new ManualPage(page).Samples.Where(sample => sample is { Language: "csharp", IsRun: true });

    private static SyntaxTree Parse(CodeSample sample, string page)
    {
        CompilationUnitSyntax file = CSharpSyntaxTree.ParseText(sample.Text, Board).GetCompilationUnitRoot();
        string text = file.Members.Any(member => member is GlobalStatementSyntax)
            ? $"{file.Usings} class Line{sample.Line} {{ void Run(Hqvp.Nodes.Node node) {{ {file.Members} }} }}"
            : sample.Text;
        return CSharpSyntaxTree.ParseText(text, Board, $"{page}:{sample.Line}");
    }
}
