using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace Hqvp.Linking;

/// <summary>What the passes that rewrite methods have in common.</summary>
internal static class Bodies
{
    public static IEnumerable<MethodBody> Of(ModuleDefinition module) =>
        module.GetTypes().SelectMany(type => type.Methods).Where(method => method.HasBody).Select(each => each.Body);

    /// <summary>Makes a change while every instruction has its long form, so that none is out of reach.</summary>
    public static void Edit(MethodBody body, Action change)
    {
        body.SimplifyMacros();
        change();
        body.OptimizeMacros();
    }

    public static Instruction Make(OpCode code, object? operand)
    {
        var instruction = Instruction.Create(OpCodes.Nop);
        (instruction.OpCode, instruction.Operand) = (code, operand);
        return instruction;
    }

    /// <summary>A call of a base class's virtual method is valid only within its heir.</summary>
    public static bool IsBaseCall(Instruction instruction) =>
        instruction is { OpCode.Code: Code.Call, Operand: MethodReference { HasThis: true } callee }
        && callee.Resolve() is { IsVirtual: true, IsFinal: false };

    public static Instruction[] TargetsOf(Instruction instruction) =>
        instruction.Operand as Instruction[] ?? (instruction.Operand is Instruction target ? [target] : []);

    public static Instruction[] SuccessorsOf(Instruction instruction) =>
        instruction.OpCode.FlowControl is FlowControl.Branch or FlowControl.Return or FlowControl.Throw
            ? TargetsOf(instruction)
            : [instruction.Next, .. TargetsOf(instruction)];

    /// <summary>
    /// Lets code of a module name a member. The interpreter checks no access, but the output is to be valid for any
    /// runtime.
    /// </summary>
    public static object? Reach(object? operand, ModuleDefinition from)
    {
        switch (operand)
        {
            case FieldDefinition field when field.Module != from:
                field.IsPublic = true;
                return from.ImportReference(field);
            case FieldDefinition { IsPublic: false } field:
                field.IsFamilyOrAssembly = true;
                return field;
            case MethodDefinition { IsPublic: false } method:
                method.IsFamilyOrAssembly = true;
                return method;
            default:
                return operand;
        }
    }
}
