using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;
using Mono.Collections.Generic;

namespace Hqvp.Linking;

/// <summary>Removes from a module what is not used.</summary>
internal static class Sweeper
{
    // Every module has this type, for what belongs to no other.
    private const string GlobalType = "<Module>";

    public static bool IsEmpty(ModuleDefinition module) => module.Types.All(type => type.Name == GlobalType);

    public static void Sweep(ModuleDefinition module, Usage usage)
    {
        TypeDefinition[] kept = [.. module.GetTypes().Where(usage.Has)];
        foreach (MethodDefinition method in kept.SelectMany(type => type.Methods).Where(usage.Has))
        {
            DropStores(method, usage);
        }

        IEnumerable<ICustomAttributeProvider> owners = [module, module.Assembly, .. kept.SelectMany(PartsOf)];
        foreach (ICustomAttributeProvider owner in owners)
        {
            Keep(owner.CustomAttributes, attribute => attribute.Constructor.Resolve() is not { } own || usage.Has(own));
        }

        Keep(module.Types, type => usage.Has(type) || type.Name == GlobalType);
        foreach (TypeDefinition type in kept)
        {
            Keep(type.NestedTypes, usage.Has);
            Keep(type.Methods, usage.Has);
            Keep(type.Fields, usage.Has);

            // A board knows only their methods.
            type.Properties.Clear();
            type.Events.Clear();
        }
    }

    private static IEnumerable<ICustomAttributeProvider> PartsOf(TypeDefinition type) =>
    [
        type, .. type.Interfaces, .. type.Fields, .. type.Methods,
        .. type.Methods.Select(method => method.MethodReturnType),
        .. type.Methods.SelectMany(method => method.Parameters),
    ];

    // A field that nothing reads would take twelve bytes of every object.
    private static void DropStores(MethodDefinition method, Usage usage)
    {
        if (!method.HasBody)
        {
            return;
        }

        MethodBody body = method.Body;
        body.SimplifyMacros();
        foreach (Instruction store in body.Instructions.ToArray())
        {
            if (store.Operand is FieldDefinition field && !usage.Has(field))
            {
                (store.OpCode, store.Operand) = (OpCodes.Pop, null);
                if (!field.IsStatic)
                {
                    body.GetILProcessor().InsertAfter(store, Instruction.Create(OpCodes.Pop));
                }
            }
        }

        body.OptimizeMacros();
    }

    private static void Keep<T>(Collection<T> items, Func<T, bool> stays)
    {
        foreach (T item in items.Where(item => !stays(item)).ToArray())
        {
            items.Remove(item);
        }
    }
}
