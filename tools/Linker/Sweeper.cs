using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Collections.Generic;

namespace Hqvp.Linking;

/// <summary>Removes from a module what is not used.</summary>
internal static class Sweeper
{
    /// <summary>Whether it is the type that every module has, for what belongs to no other.</summary>
    public static bool IsGlobal(TypeDefinition type) => type.Name == "<Module>";

    public static bool IsEmpty(ModuleDefinition module) => module.Types.All(IsGlobal);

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

        Keep(module.Types, type => usage.Has(type) || IsGlobal(type));
        foreach (TypeDefinition type in kept)
        {
            Keep(type.NestedTypes, usage.Has);
            Keep(type.Methods, usage.Has);
            Keep(type.Fields, usage.Has);
            DropPropertiesAndEvents(type);
        }
    }

    /// <summary>A board knows only their methods.</summary>
    public static void DropPropertiesAndEvents(TypeDefinition type)
    {
        type.Properties.Clear();
        type.Events.Clear();
    }

    public static IEnumerable<ICustomAttributeProvider> PartsOf(TypeDefinition type) =>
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

        Bodies.Edit(method.Body, () =>
        {
            foreach (Instruction store in method.Body.Instructions.ToArray())
            {
                if (store.Operand is FieldDefinition field && !usage.Has(field))
                {
                    Instruction[] pops = [Instruction.Create(OpCodes.Pop), Instruction.Create(OpCodes.Pop)];
                    method.Body.Replace(store, field.IsStatic ? pops[..1] : pops);
                }
            }
        });
    }

    private static void Keep<T>(Collection<T> items, Func<T, bool> stays)
    {
        foreach (T item in items.Where(item => !stays(item)).ToArray())
        {
            items.Remove(item);
        }
    }
}
