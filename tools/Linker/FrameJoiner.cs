using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Hqvp.Linking;

/// <summary>Copies the methods that are marked <c>[InCallersFrame]</c> into their callers in the same module.</summary>
internal sealed class FrameJoiner
{
    private const string Mark = "InCallersFrameAttribute";

    private readonly HashSet<MethodDefinition> _visited = [];

    public static void Join(ModuleDefinition module)
    {
        var joiner = new FrameJoiner();
        foreach (MethodBody body in Bodies.Of(module))
        {
            joiner.Visit(body);
        }
    }

    private static bool IsMarked(MethodDefinition method) =>
        method.CustomAttributes.Any(attribute => attribute.AttributeType.Name == Mark);

    // Callees first, so that a chain of marked methods ends up in one frame.
    private void Visit(MethodBody body)
    {
        if (!_visited.Add(body.Method))
        {
            return;
        }

        foreach (Instruction call in body.Instructions.ToArray())
        {
            if (call is { OpCode.Code: Code.Call or Code.Callvirt, Operand: MethodDefinition callee }
                && IsMarked(callee))
            {
                Visit(callee.Body);
                Bodies.Edit(callee.Body, () => Bodies.Edit(body, () => Copy(callee, body, call)));
            }
        }
    }

    private static void Copy(MethodDefinition callee, MethodBody caller, Instruction call)
    {
        MethodBody body = callee.Body;
        ParameterDefinition[] parameters = callee.HasThis ? [body.ThisParameter, .. callee.Parameters]
            : [.. callee.Parameters];
        if (FindObstacle(callee, StackWalk.CountBelow(caller, call)) is { } obstacle)
        {
            throw new LinkException($"{callee.FullName} cannot share the frame of {caller.Method.Name}: {obstacle}.");
        }

        // The arguments come off the stack into new locals, the last first.
        var locals = new Dictionary<object, VariableDefinition>();
        foreach (ParameterDefinition parameter in parameters)
        {
            caller.Variables.Add(locals[parameter] = new VariableDefinition(parameter.ParameterType));
        }

        foreach (VariableDefinition local in body.Variables)
        {
            caller.Variables.Add(locals[local] = new VariableDefinition(local.VariableType));
        }

        Instruction after = call.Next;
        Dictionary<Instruction, Instruction> copies = body.Instructions.ToDictionary(
            each => each, each => each.OpCode.Code == Code.Ret && each.Next == null ? after : CopyOf(each));
        foreach ((Instruction original, Instruction copy) in copies.Where(each => each.Value != after))
        {
            copy.Operand = original.Operand switch
            {
                Instruction target => copies[target],
                Instruction[] targets => targets.Select(target => copies[target]).ToArray(),
                ParameterDefinition or VariableDefinition => locals[original.Operand],
                _ => original.OpCode.Code == Code.Ret ? after : Bodies.Reach(original.Operand, callee.Module),
            };
        }

        IEnumerable<Instruction> entry = parameters.Length == 0
            ? [Instruction.Create(OpCodes.Nop)]
            : parameters.Reverse().Select(parameter => Bodies.Make(OpCodes.Stloc, locals[parameter]));
        caller.Replace(
            call, [.. entry, .. body.Instructions.Select(each => copies[each]).Where(each => each != after)]);
    }

    private static Instruction CopyOf(Instruction original) => Bodies.Make(
        original.OpCode.Code switch
        {
            Code.Ldarg => OpCodes.Ldloc,
            Code.Ldarga => OpCodes.Ldloca,
            Code.Starg => OpCodes.Stloc,
            Code.Ret => OpCodes.Br,
            _ => original.OpCode,
        },
        null);

    // The converter sizes a frame in one pass, which takes the stack to be empty wherever a loop begins or ends.
    private static string? FindObstacle(MethodDefinition callee, int valuesBelow) =>
        callee.IsVirtual || callee.IsSynchronized || callee.DeclaringType.IsValueType ? "it is not a plain method"
        : callee.Body.HasExceptionHandlers ? "it has a try block"
        : valuesBelow > 0 ? "it is called in the middle of an expression"
        : Returns(callee) && callee.Body.Instructions[^1].OpCode.Code != Code.Ret ? "it does not end by returning"
        : null;

    private static bool Returns(MethodDefinition method) => method.ReturnType.MetadataType != MetadataType.Void;
}
