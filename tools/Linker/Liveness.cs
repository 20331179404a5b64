using Mono.Cecil.Cil;

namespace Hqvp.Linking;

/// <summary>Finds where each local of a method holds a value that may yet be read. Macros must be simplified.</summary>
internal sealed class Liveness
{
    private readonly Dictionary<Instruction, HashSet<VariableDefinition>> _before;
    private readonly ILookup<Instruction, Instruction> _following;

    public Liveness(MethodBody body)
    {
        _before = body.Instructions.ToDictionary(each => each, _ => new HashSet<VariableDefinition>());
        _following = StepsOf(body).ToLookup(step => step.From, step => step.To);
        for (bool hasGrown = true; hasGrown;)
        {
            hasGrown = false;
            foreach (Instruction instruction in body.Instructions.Reverse())
            {
                HashSet<VariableDefinition> live = After(instruction);
                if (instruction.Operand is VariableDefinition local)
                {
                    _ = instruction.OpCode.Code == Code.Stloc ? live.Remove(local) : live.Add(local);
                }

                hasGrown |= live.Count > _before[instruction].Count;
                _before[instruction] = live;
            }
        }
    }

    public IReadOnlySet<VariableDefinition> Before(Instruction instruction) => _before[instruction];

    public HashSet<VariableDefinition> After(Instruction instruction) =>
        [.. _following[instruction].SelectMany(next => _before[next])];

    private static IEnumerable<(Instruction From, Instruction To)> StepsOf(MethodBody body) =>
        body.Instructions.SelectMany(from => Bodies.SuccessorsOf(from).Select(to => (from, to)))
            .Concat(body.ExceptionHandlers.SelectMany(StepsOf));

    // Any instruction of a try block may lead to its handler, and a finally block to wherever the block was left for.
    private static IEnumerable<(Instruction From, Instruction To)> StepsOf(ExceptionHandler handler)
    {
        Instruction[] guarded = [.. Between(handler.TryStart, handler.TryEnd)];
        Instruction?[] entries = [handler.FilterStart, handler.HandlerStart];
        return guarded.SelectMany(from => entries.OfType<Instruction>().Select(to => (from, to))).Concat(
            from end in Between(handler.FilterStart ?? handler.HandlerStart, handler.HandlerEnd)
            where end.OpCode.Code is Code.Endfinally or Code.Endfilter
            from to in guarded.Where(each => each.OpCode.Code == Code.Leave).Select(each => (Instruction)each.Operand)
                .Concat(end.OpCode.Code == Code.Endfilter ? [handler.HandlerStart] : [])
            select (end, to));
    }

    private static IEnumerable<Instruction> Between(Instruction first, Instruction? end)
    {
        for (Instruction each = first; each != end; each = each.Next)
        {
            yield return each;
        }
    }
}
