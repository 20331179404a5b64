using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace Hqvp.Linking;

/// <summary>
/// Replaces calls of accessors by their code. An accessor here is any short method that loads its arguments once and
/// in order, and goes on without them, a local or a branch. Its caller has just put the same values on the stack, so
/// the rest of the method can take the place of the call. That spares the interpreter a frame and a few instructions.
/// </summary>
internal sealed class Inliner
{
    // An assembly holds 65,535 bytes of IL on a board.
    private const int MaxInstructions = 8;

    private readonly IReadOnlyCollection<ModuleDefinition> _modules;
    private readonly HashSet<MethodDefinition> _visited = [];

    private Inliner(IReadOnlyCollection<ModuleDefinition> modules)
    {
        _modules = modules;
    }

    /// <summary>Inlines the calls within and among these modules. Every method stays.</summary>
    public static void Inline(IReadOnlyCollection<ModuleDefinition> modules)
    {
        var inliner = new Inliner(modules);
        foreach (MethodBody body in modules.SelectMany(Bodies.Of))
        {
            inliner.Visit(body.Method);
        }
    }

    // Callees first, so that an accessor that calls another is inlined whole.
    private void Visit(MethodDefinition method)
    {
        if (!method.HasBody || !_visited.Add(method))
        {
            return;
        }

        method.Body.SimplifyMacros();
        foreach (Instruction call in method.Body.Instructions.Where(IsCall).ToArray())
        {
            if (OwnCalleeOf(call) is { } callee && callee != method)
            {
                Visit(callee);
                if (CodeOfAccessor(callee) is { } code && IsWorthIt(code, callee, method.Module))
                {
                    method.Body.Replace(call, [.. code.Select(each => CopyOf(each, method.Module))]);
                }
            }
        }

        method.Body.OptimizeMacros();
    }

    private static Instruction CopyOf(Instruction original, ModuleDefinition into) =>
        Bodies.Make(original.OpCode, Bodies.Reach(original.Operand, into));

    private static bool IsCall(Instruction instruction) =>
        instruction.OpCode.Code is Code.Call or Code.Callvirt && instruction.Previous?.OpCode.Code != Code.Constrained;

    private MethodDefinition? OwnCalleeOf(Instruction call) =>
        call.Operand is MethodReference { IsGenericInstance: false, DeclaringType: not TypeSpecification } callee
        && _modules.Any(module => module == callee.DeclaringType.Scope
            || module.Assembly.Name.Name == callee.DeclaringType.Scope.Name)
            ? callee.Resolve()
            : null;

    /// <summary>What lies between the loading of the arguments and the return; null if it is no accessor.</summary>
    private static Instruction[]? CodeOfAccessor(MethodDefinition method)
    {
        if (!method.HasBody || method.IsConstructor || method.IsSynchronized || method.NoInlining
            || (method.IsVirtual && !method.IsFinal) || method.DeclaringType.IsValueType
            || method.Body.HasVariables || method.Body.HasExceptionHandlers)
        {
            return null;
        }

        Instruction[] all = [.. method.Body.Instructions];
        int arguments = method.Parameters.Count + (method.HasThis ? 1 : 0);
        if (all.Length <= arguments + 1 || all.Length > arguments + MaxInstructions + 1
            || !all.Take(arguments).Select(ArgumentLoadedBy).SequenceEqual(Enumerable.Range(0, arguments)))
        {
            return null;
        }

        Instruction[] code = all[arguments..^1];
        return all[^1].OpCode.Code == Code.Ret && code.All(CanMove) ? code : null;
    }

    private static int ArgumentLoadedBy(Instruction instruction) => instruction.OpCode.Code switch
    {
        >= Code.Ldarg_0 and <= Code.Ldarg_3 => instruction.OpCode.Code - Code.Ldarg_0,
        Code.Ldarg or Code.Ldarg_S => ((ParameterDefinition)instruction.Operand).Sequence,
        _ => -1,
    };

    private static bool CanMove(Instruction instruction) =>
        instruction.OpCode.FlowControl is FlowControl.Next or FlowControl.Call
        && ArgumentLoadedBy(instruction) < 0 && instruction.Operand is not ParameterDefinition
        && !Bodies.IsBaseCall(instruction);

    // Each member of another assembly that a module names takes four bytes of heap, as the call did.
    private static bool IsWorthIt(Instruction[] code, MethodDefinition callee, ModuleDefinition into) =>
        callee.Module == into || code.Select(each => each.Operand).OfType<MemberReference>()
            .All(member => member is FieldDefinition field && field.DeclaringType == callee.DeclaringType);
}
