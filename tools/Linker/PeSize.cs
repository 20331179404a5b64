using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Hqvp.Linking;

/// <summary>
/// Estimates the three parts of a .pe file that hold at most 65,535 bytes. The converter notices only when the code
/// overflows.
/// </summary>
internal sealed record PeSize(int Code, int Strings, int Signatures)
{
    private const int HandlerBytes = 13;

    /// <summary>Whether the file has room to spare, for what the estimate misses.</summary>
    public bool Fits => Code <= ushort.MaxValue * 49 / 50 && Math.Max(Strings, Signatures) <= ushort.MaxValue * 9 / 10;

    /// <summary>The size of one file with all these modules.</summary>
    public static PeSize Of(params ModuleDefinition[] modules)
    {
        TypeDefinition[] types = [.. modules.SelectMany(module => module.GetTypes())];
        FieldDefinition[] fields = [.. types.SelectMany(type => type.Fields)];
        MethodBody[] bodies = [.. modules.SelectMany(Bodies.Of)];
        Instruction[] code = [.. bodies.SelectMany(body => body.Instructions)];
        IEnumerable<string> strings = code
            .Select(step => step.Operand as string ?? (step.Operand as MemberReference)?.Name ?? "")
            .Concat(types.SelectMany(type => type.Methods).Concat<MemberReference>(fields).Concat(types)
                .Select(member => member.Name));

        // Constant arrays count as signatures.
        return new PeSize(
            code.Sum(BytesOf) + (HandlerBytes * bodies.Sum(body => body.ExceptionHandlers.Count)),
            strings.Distinct().Sum(each => each.Length + 1),
            fields.Sum(field => field.InitialValue.Length)
                + bodies.Sum(body => 3 + body.Method.Parameters.Count + body.Variables.Count));
    }

    // A token or a long branch takes two bytes there, not four.
    private static int BytesOf(Instruction instruction) => instruction.GetSize()
        - (instruction.Operand is string or MemberReference
            || instruction.OpCode.OperandType == OperandType.InlineBrTarget ? 2 : 0);
}
