using Mono.Cecil.Cil;

namespace Hqvp.Linking;

/// <summary>Puts instructions into a method whose short opcodes have been expanded.</summary>
internal static class Splicing
{
    /// <summary>
    /// The first new instruction takes over the target's object, so that jumps and handlers reach it. No other new one
    /// may point at it.
    /// </summary>
    public static void Replace(this MethodBody body, Instruction target, params Instruction[] code)
    {
        (target.OpCode, target.Operand) = (code[0].OpCode, code[0].Operand);
        body.Append(target, code[1..]);
    }

    /// <summary>Jumps to the target reach the new instructions too.</summary>
    public static void Prepend(this MethodBody body, Instruction target, params Instruction[] added) =>
        body.Replace(target, [.. added, Bodies.Make(target.OpCode, target.Operand)]);

    public static void Append(this MethodBody body, Instruction target, params Instruction[] added)
    {
        int index = body.Instructions.IndexOf(target);
        foreach (Instruction instruction in added)
        {
            body.Instructions.Insert(++index, instruction);
        }
    }
}
