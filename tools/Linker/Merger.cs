using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Hqvp.Linking;

/// <summary>
/// Moves the types of one module into another. A board keeps a table for each assembly, with an entry for every type
/// and member of another that it names.
/// </summary>
internal sealed class Merger
{
    // What each reference meant before the move. Signatures are mended first, since references to members copy them.
    private readonly List<Action> _signatures = [];
    private readonly List<Action> _code = [];

    /// <param name="source">The module to empty.</param>
    /// <param name="target">A module that the source does not refer to.</param>
    /// <param name="users">Every module that refers to the source, and the target.</param>
    public static void Merge(ModuleDefinition source, ModuleDefinition target, IEnumerable<ModuleDefinition> users)
    {
        var merger = new Merger();
        ModuleDefinition[] others = [.. users.Where(module => module != source)];
        foreach (TypeDefinition type in others.Append(source).SelectMany(module => module.GetTypes()))
        {
            merger.Note(type, type.Module == source ? target : type.Module);
        }

        Move(source, target);
        merger._signatures.Concat(merger._code).ToList().ForEach(mend => mend());
        foreach (ModuleDefinition module in others)
        {
            module.AssemblyReferences.Remove(
                module.AssemblyReferences.FirstOrDefault(each => each.Name == source.Assembly.Name.Name));
        }
    }

    private static void Move(ModuleDefinition source, ModuleDefinition target)
    {
        // A type forgets its module only on leaving the module's own list.
        foreach (TypeDefinition nested in source.GetTypes().Where(type => type.IsNested).ToArray())
        {
            TypeDefinition outer = nested.DeclaringType;
            outer.NestedTypes.Remove(nested);
            source.Types.Add(nested);
            source.Types.Remove(nested);
            outer.NestedTypes.Add(nested);
        }

        foreach (TypeDefinition type in source.Types.Where(type => !Sweeper.IsGlobal(type)).ToArray())
        {
            source.Types.Remove(type);
            while (target.GetType(type.FullName) != null)
            {
                // The compiler gives each assembly some types of the same names.
                type.Name += "_";
            }

            target.Types.Add(type);
        }
    }

    private static Func<TypeReference> Find(TypeReference type, ModuleDefinition from)
    {
        if (type.IsGenericParameter || type.IsGenericInstance)
        {
            throw new LinkException($"{type.Module.Assembly.Name.Name} uses {type}, but a board has no generics.");
        }

        if (type is not TypeSpecification composed)
        {
            // A signature tells a primitive type by the reference, which its definition would not.
            TypeReference meant =
                type.Scope.Name == from.TypeSystem.CoreLibrary.Name ? type : type.Resolve() ?? throw Lacking(type);
            return () => from.ImportReference(meant);
        }

        Func<TypeReference> element = Find(composed.ElementType, from);
        return composed switch
        {
            ArrayType array => () => new ArrayType(element(), array.Rank),
            ByReferenceType => () => new ByReferenceType(element()),
            PointerType => () => new PointerType(element()),
            PinnedType => () => new PinnedType(element()),
            RequiredModifierType marked => () =>
                new RequiredModifierType(from.ImportReference(marked.ModifierType), element()),
            _ => throw new LinkException($"{type.Module.Assembly.Name.Name} uses {type}, which a board cannot."),
        };
    }

    private static Func<MemberReference> Find(MemberReference member, ModuleDefinition from) =>
        member is TypeReference type ? Find(type, from) : member.Resolve() switch
        {
            FieldDefinition field => () => from.ImportReference(field),
            MethodDefinition method => () => from.ImportReference(method),
            _ => throw Lacking(member),
        };

    private static LinkException Lacking(MemberReference member) =>
        new($"{member.Module.Assembly.Name.Name} needs {member}, which the image lacks.");

    private static void Note<T>(List<Action> mends, T? reference, ModuleDefinition from, Action<T> set)
        where T : MemberReference
    {
        if (reference != null)
        {
            Func<MemberReference> find = Find(reference, from);
            mends.Add(() => set((T)find()));
        }
    }

    // This also makes Cecil read each part, which it could not do once the part has left its module.
    private void Note(TypeDefinition type, ModuleDefinition from)
    {
        _ = (type.ClassSize, type.GenericParameters, type.SecurityDeclarations);
        Sweeper.DropPropertiesAndEvents(type);
        Note(_signatures, type.BaseType, from, found => type.BaseType = found);
        foreach (InterfaceImplementation contract in type.Interfaces)
        {
            Note(_signatures, contract.InterfaceType, from, found => contract.InterfaceType = found);
        }

        foreach (FieldDefinition field in type.Fields)
        {
            _ = (field.InitialValue, field.Constant, field.Offset, field.MarshalInfo);
            Note(_signatures, field.FieldType, from, found => field.FieldType = found);
        }

        foreach (MethodDefinition method in type.Methods)
        {
            Note(method, from);
        }

        foreach (CustomAttribute attribute in Sweeper.PartsOf(type).SelectMany(part => part.CustomAttributes))
        {
            _ = attribute.GetBlob();
            Note(_code, attribute.Constructor, from, found => attribute.Constructor = found);
        }
    }

    private void Note(MethodDefinition method, ModuleDefinition from)
    {
        _ = (method.GenericParameters, method.SecurityDeclarations);
        Note(_signatures, method.ReturnType, from, found => method.ReturnType = found);
        foreach (ParameterDefinition parameter in method.Parameters)
        {
            _ = (parameter.Constant, parameter.MarshalInfo);
            Note(_signatures, parameter.ParameterType, from, found => parameter.ParameterType = found);
        }

        foreach ((int index, MethodReference overridden) in method.Overrides.Index())
        {
            Note(_code, overridden, from, found => method.Overrides[index] = found);
        }

        if (method.HasBody)
        {
            Note(method.Body, from);
        }
    }

    private void Note(MethodBody body, ModuleDefinition from)
    {
        foreach (VariableDefinition local in body.Variables)
        {
            Note(_code, local.VariableType, from, found => local.VariableType = found);
        }

        foreach (ExceptionHandler handler in body.ExceptionHandlers)
        {
            Note(_code, handler.CatchType, from, found => handler.CatchType = found);
        }

        foreach (Instruction instruction in body.Instructions)
        {
            Note(_code, instruction.Operand as MemberReference, from, found => instruction.Operand = found);
        }
    }
}
