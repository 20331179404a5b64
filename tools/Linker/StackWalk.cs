using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Hqvp.Linking;

/// <summary>Follows a method's evaluation stack, with a fact about each value in place of the value.</summary>
internal static class StackWalk
{
    /// <param name="step">Given what an instruction pops, deepest first, says what it pushes.</param>
    /// <typeparam name="T">The fact. Where paths meet, the greater one holds.</typeparam>
    public static void Run<T>(MethodBody body, Func<Instruction, T[], T> step)
        where T : struct => Run<T>(body, (instruction, popped, _) => step(instruction, popped));

    /// <summary>How many values lie on the stack under those that an instruction pops.</summary>
    public static int CountBelow(MethodBody body, Instruction wanted)
    {
        int below = 0;
        Run<int>(body, (instruction, _, kept) => below = instruction == wanted ? kept : below);
        return below;
    }

    private static void Run<T>(MethodBody body, Func<Instruction, T[], int, T> step)
        where T : struct
    {
        T[]? stack = [];
        var stackAt = new Dictionary<Instruction, T[]>();
        foreach (ExceptionHandler handler in body.ExceptionHandlers)
        {
            if (handler.HandlerType is ExceptionHandlerType.Catch or ExceptionHandlerType.Filter)
            {
                stackAt[handler.HandlerStart] = stackAt[handler.FilterStart ?? handler.HandlerStart] = [default];
            }
        }

        // One forward pass is enough: ECMA-335 III.1.7.5 requires that of valid IL.
        foreach (Instruction instruction in body.Instructions)
        {
            stack = Merge(stack, stackAt.GetValueOrDefault(instruction));
            int kept = stack.Length - CountPops(instruction, stack.Length);
            T result = step(instruction, stack[kept..], kept);
            stack = [.. stack[..kept], .. Enumerable.Repeat(result, CountPushes(instruction))];
            foreach (Instruction target in Bodies.TargetsOf(instruction))
            {
                stackAt[target] = Merge(stack, stackAt.GetValueOrDefault(target));
            }

            if (instruction.OpCode.FlowControl is FlowControl.Branch or FlowControl.Throw or FlowControl.Return)
            {
                stack = null;
            }
        }
    }

    private static T[] Merge<T>(T[]? one, T[]? other) => one is null || other is null
        ? one ?? other ?? []
        : [.. one.Zip(other, (a, b) => Comparer<T>.Default.Compare(a, b) > 0 ? a : b)];

    private static int CountPops(Instruction instruction, int depth) => instruction.OpCode.StackBehaviourPop switch
    {
        StackBehaviour.Pop0 => 0,
        StackBehaviour.Varpop when instruction.Operand is MethodReference method =>
            method.Parameters.Count + (method.HasThis && instruction.OpCode.Code != Code.Newobj ? 1 : 0),
        StackBehaviour.Varpop or StackBehaviour.PopAll => depth,

        // The other names have one part for each value, as in Popref_popi_popr4.
        var pops => pops.ToString().Split('_').Length,
    };

    private static int CountPushes(Instruction instruction) => instruction.OpCode.StackBehaviourPush switch
    {
        StackBehaviour.Push0 => 0,
        StackBehaviour.Push1_push1 => 2,
        StackBehaviour.Varpush =>
            ((MethodReference)instruction.Operand).ReturnType.GetElementType().FullName == "System.Void" ? 0 : 1,
        _ => 1,
    };
}
