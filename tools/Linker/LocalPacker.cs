using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Hqvp.Linking;

/// <summary>
/// Each local takes twelve bytes of a board's heap while its method runs, and keeps what it last referred to from the
/// collector. So locals that are never needed together share a slot, and a thread's loop clears what it is done with.
/// </summary>
internal static class LocalPacker
{
    public static void Pack(ModuleDefinition module)
    {
        MethodBody[] bodies = [.. Bodies.Of(module)];
        HashSet<object> threads =
        [
            .. bodies.SelectMany(body => body.Instructions).Where(MakesThreadStart).Select(each => each.Operand),
        ];
        foreach (MethodBody body in bodies.Where(body => body.HasVariables))
        {
            Bodies.Edit(body, () => ShareSlots(body));
            if (threads.Contains(body.Method))
            {
                Bodies.Edit(body, () => ClearAfterEachTurn(body));
            }
        }
    }

    private static bool MakesThreadStart(Instruction instruction) => instruction.OpCode.Code == Code.Ldftn
        && instruction.Next.Operand is MethodReference { DeclaringType.FullName: "System.Threading.ThreadStart" };

    private static bool IsObject(TypeReference type) => type.MetadataType
        is MetadataType.Class or MetadataType.Array or MetadataType.String or MetadataType.Object;

    // A slot keeps the type of number that it was declared with, but takes any object.
    private static bool AreAlike(TypeReference one, TypeReference other) =>
        one.IsPrimitive ? one.MetadataType == other.MetadataType : IsObject(one) && IsObject(other);

    // One whose address is taken may be read unseen.
    private static HashSet<VariableDefinition> PlainLocalsOf(MethodBody body) =>
    [
        .. body.Variables.Except(
            body.Instructions.Where(each => each.OpCode.Code == Code.Ldloca)
                .Select(each => (VariableDefinition)each.Operand)),
    ];

    private static void ShareSlots(MethodBody body)
    {
        var liveness = new Liveness(body);
        HashSet<VariableDefinition> plain = PlainLocalsOf(body);
        plain.ExceptWith(liveness.Before(body.Instructions[0]));
        HashSet<(object, object)> clashes =
        [
            .. body.Instructions.Where(each => each.OpCode.Code == Code.Stloc)
                .SelectMany(store => liveness.After(store).Select(live => (store.Operand, (object)live))),
        ];

        var slots = new List<List<VariableDefinition>>();
        foreach (VariableDefinition local in body.Variables.Where(plain.Contains).ToArray())
        {
            List<VariableDefinition>? slot = slots.Find(sharers => sharers.All(other =>
                AreAlike(local.VariableType, other.VariableType)
                && !clashes.Contains((local, other)) && !clashes.Contains((other, local))));
            if (slot == null)
            {
                slots.Add([local]);
            }
            else
            {
                slot.Add(local);
                Move(body, local, slot[0]);
            }
        }
    }

    private static void Move(MethodBody body, VariableDefinition local, VariableDefinition slot)
    {
        if (slot.VariableType.FullName != local.VariableType.FullName)
        {
            slot.VariableType = body.Method.Module.TypeSystem.Object;
        }

        foreach (Instruction use in body.Instructions.Where(each => each.Operand == local))
        {
            use.Operand = slot;
        }

        body.Variables.Remove(local);
    }

    // The last branch that leads back closes the outermost loop. M2Mqtt's threads wait at its start.
    private static void ClearAfterEachTurn(MethodBody body)
    {
        Instruction? turn = body.Instructions.LastOrDefault(each => each.Operand is Instruction target
            && body.Instructions.IndexOf(target) < body.Instructions.IndexOf(each));
        if (turn == null)
        {
            return;
        }

        IEnumerable<Instruction> clearing = PlainLocalsOf(body).Except(new Liveness(body).Before(turn))
            .Where(local => IsObject(local.VariableType)).OrderBy(local => local.Index)
            .SelectMany(local => new[] { Instruction.Create(OpCodes.Ldnull), Bodies.Make(OpCodes.Stloc, local) });
        body.Prepend(turn, [.. clearing]);
    }
}
