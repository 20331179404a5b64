using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Hqvp.Linking;

/// <summary>
/// Copies methods into their callers in the same module: those that are marked <c>[InCallersFrame]</c>, and small ones
/// that are called in one place only.
/// </summary>
internal sealed class FrameJoiner
{
    private const string Mark = "InCallersFrameAttribute";

    // The caller holds the callee's locals during its other calls too, and a large frame is the first to find no gap.
    private const int MostLocals = 8;

    private readonly HashSet<MethodDefinition> _visited = [];
    private readonly HashSet<MethodDefinition> _calledOnce;

    private FrameJoiner(IEnumerable<MethodDefinition> calledOnce)
    {
        _calledOnce = [.. calledOnce.Where(IsSmall)];
    }

    public static void Join(IEnumerable<ModuleDefinition> modules, IEnumerable<MethodDefinition> calledOnce)
    {
        var joiner = new FrameJoiner(calledOnce);
        foreach (MethodBody body in modules.SelectMany(Bodies.Of))
        {
            joiner.Visit(body);
        }
    }

    private static bool IsMarked(MethodDefinition method) =>
        method.CustomAttributes.Any(attribute => attribute.AttributeType.Name == Mark);

    // A struct in a local is allocated with the frame, and not cleared for a second call.
    private static bool IsSmall(MethodDefinition method) =>
        method is { HasBody: true, IsConstructor: false, NoInlining: false }
        && method.Parameters.Count + method.Body.Variables.Count <= MostLocals
        && method.Parameters.Select(each => each.ParameterType)
            .Concat(method.Body.Variables.Select(each => each.VariableType))
            .All(type => type.IsValueType ? type.IsPrimitive || type.Resolve().IsEnum : !type.IsByReference)
        && !method.Body.Instructions.Any(Bodies.IsBaseCall);

    // Callees first, so that a chain of methods ends up in one frame.
    private void Visit(MethodBody body)
    {
        if (!_visited.Add(body.Method))
        {
            return;
        }

        foreach (Instruction call in body.Instructions.ToArray())
        {
            if (call is { OpCode.Code: Code.Call or Code.Callvirt, Operand: MethodDefinition callee }
                && callee != body.Method && (IsMarked(callee) || _calledOnce.Contains(callee)))
            {
                Visit(callee.Body);
                if (FindObstacle(callee, StackWalk.CountBelow(body, call)) is not { } obstacle)
                {
                    Bodies.Edit(callee.Body, () => Bodies.Edit(body, () => Copy(callee, body, call)));
                }
                else if (IsMarked(callee))
                {
                    throw new LinkException(
                        $"{callee.FullName} cannot share the frame of {body.Method.Name}: {obstacle}.");
                }
            }
        }
    }

    private static void Copy(MethodDefinition callee, MethodBody caller, Instruction call)
    {
        MethodBody body = callee.Body;
        ParameterDefinition[] parameters = callee.HasThis ? [body.ThisParameter, .. callee.Parameters]
            : [.. callee.Parameters];

        // The last arguments may be the caller's own variables, which the copy can read where they are.
        Instruction start = call, after = call.Next;
        var loads = new Dictionary<object, Instruction>();
        while (parameters is [.., var last] && IsOnlyRead(last, body) && LoadsPlainly(caller, start))
        {
            loads[last] = start.Previous;
            start = start.Previous;
            parameters = parameters[..^1];
        }

        // The others come off the stack into new locals, the last first.
        var locals = new Dictionary<object, VariableDefinition>();
        foreach (ParameterDefinition parameter in parameters)
        {
            caller.Variables.Add(locals[parameter] = new VariableDefinition(parameter.ParameterType));
        }

        foreach (VariableDefinition local in body.Variables)
        {
            caller.Variables.Add(locals[local] = new VariableDefinition(local.VariableType));
        }

        Dictionary<Instruction, Instruction> copies = body.Instructions.ToDictionary(
            each => each, each => each.OpCode.Code == Code.Ret && each.Next == null ? after : CopyOf(each));
        foreach ((Instruction original, Instruction copy) in copies.Where(each => each.Value != after))
        {
            if (original.Operand != null && loads.TryGetValue(original.Operand, out Instruction? load))
            {
                (copy.OpCode, copy.Operand) = (load.OpCode, load.Operand);
                continue;
            }

            copy.Operand = original.Operand switch
            {
                Instruction target => copies[target],
                Instruction[] targets => targets.Select(target => copies[target]).ToArray(),
                ParameterDefinition or VariableDefinition => locals[original.Operand],
                _ => original.OpCode.Code == Code.Ret ? after : Bodies.Reach(original.Operand, callee.Module),
            };
        }

        while (start.Next != after)
        {
            caller.Instructions.Remove(start.Next);
        }

        Instruction[] code =
        [
            .. parameters.Reverse().Select(parameter => Bodies.Make(OpCodes.Stloc, locals[parameter])),
            .. body.Instructions.Select(each => copies[each]).Where(each => each != after),
        ];
        bool needsEntry = code.Length == 0 || code.SelectMany(Bodies.TargetsOf).Contains(code[0]);
        caller.Replace(start, needsEntry ? [Instruction.Create(OpCodes.Nop), .. code] : code);
    }

    private static bool IsOnlyRead(ParameterDefinition parameter, MethodBody body) =>
        body.Instructions.All(each => each.Operand != parameter || each.OpCode.Code == Code.Ldarg);

    // Whether the only way to an instruction is through the load of a variable that no callee can change.
    private static bool LoadsPlainly(MethodBody body, Instruction next) =>
        next.Previous is { OpCode.Code: Code.Ldarg or Code.Ldloc } load
        && !body.Instructions.Any(each => Bodies.TargetsOf(each).Contains(next)
            || (each.Operand == load.Operand && each.OpCode.Code is Code.Ldarga or Code.Ldloca));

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
