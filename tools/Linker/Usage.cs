using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Hqvp.Linking;

/// <summary>Finds the types and members of the trimmed modules that the other modules can reach.</summary>
internal sealed class Usage
{
    private readonly HashSet<ModuleDefinition> _trimmed;
    private readonly HashSet<IMemberDefinition> _used = [];
    private readonly Queue<MethodDefinition> _unread = [];

    // The interpreter matches a virtual call to its method by name, and so does reflection.
    private readonly HashSet<string> _virtualNames = [];
    private readonly HashSet<string> _literals = [];
    private readonly List<MethodDefinition> _calls = [];
    private bool _listsMembers;

    /// <param name="trimmed">The modules to find the used parts of.</param>
    /// <param name="whole">The modules that stay as they are, so that all their code counts as used.</param>
    public Usage(IEnumerable<ModuleDefinition> trimmed, IEnumerable<ModuleDefinition> whole)
    {
        _trimmed = [.. trimmed];
        foreach (TypeDefinition type in whole.SelectMany(module => module.GetTypes()))
        {
            UseWhole(type);
        }

        for (int count = -1; count != _used.Count;)
        {
            count = _used.Count;
            while (_unread.TryDequeue(out MethodDefinition? method))
            {
                Read(method);
            }

            foreach (TypeDefinition type in _trimmed.SelectMany(module => module.GetTypes()).Where(Has))
            {
                UseWhatNoInstructionNames(type);
            }
        }
    }

    /// <summary>The methods of the trimmed modules that only one instruction in use names.</summary>
    public IEnumerable<MethodDefinition> CalledOnce =>
        _calls.CountBy(method => method).Where(each => each.Value == 1).Select(each => each.Key);

    /// <summary>Whether a type or member must stay. A field that is only written need not.</summary>
    public bool Has(IMemberDefinition member) => !_trimmed.Contains(ModuleOf(member)) || _used.Contains(member);

    private static ModuleDefinition ModuleOf(IMemberDefinition member) => ((MemberReference)member).Module;

    // An explicit implementation has its interface's name before its own.
    private static string VirtualNameOf(MethodDefinition method) =>
        $"{method.Name[(method.Name.LastIndexOf('.') + 1)..]}/{method.Parameters.Count}";

    // Another kind of object may have to be kept from its finalizer.
    private static bool IsPlainData(TypeReference type) =>
        type is ArrayType array
            ? IsPlainData(array.ElementType)
            : type.IsPrimitive || type.MetadataType == MetadataType.String || type.Resolve() is { IsEnum: true };

    private void UseWhole(TypeDefinition type)
    {
        Use(type);
        IEnumerable<IMemberDefinition> members = [type, .. type.Fields, .. type.Methods];
        foreach (IMemberDefinition member in members)
        {
            Use(member);
            foreach (CustomAttribute attribute in member.CustomAttributes)
            {
                UseReference(attribute.Constructor);
            }
        }
    }

    private void UseWhatNoInstructionNames(TypeDefinition type)
    {
        bool isDelegate = type.BaseType?.FullName == "System.MulticastDelegate";
        foreach (MethodDefinition method in type.Methods)
        {
            if ((method.IsConstructor && method.IsStatic) || (isDelegate && method.Name is ".ctor" or "Invoke")
                || (method.IsVirtual && _virtualNames.Contains(VirtualNameOf(method)))
                || _literals.Contains(method.Name) || (_listsMembers && method.IsPublic))
            {
                Use(method);
            }
        }

        foreach (FieldDefinition field in type.Fields.Where(field => !field.IsLiteral))
        {
            if ((type.IsValueType && !field.IsStatic) || _literals.Contains(field.Name)
                || (_listsMembers && field.IsPublic))
            {
                Use(field);
            }
        }
    }

    private void Use(IMemberDefinition member)
    {
        if (member is MethodDefinition called && _trimmed.Contains(called.Module))
        {
            _calls.Add(called);
        }

        if (!_used.Add(member))
        {
            return;
        }

        UseReference(member.DeclaringType);
        switch (member)
        {
            case TypeDefinition type:
                UseReferences([type.BaseType, .. type.Interfaces.Select(each => each.InterfaceType)]);
                break;
            case FieldDefinition field:
                UseReference(field.FieldType);
                break;
            case MethodDefinition method:
                _unread.Enqueue(method);
                break;
        }
    }

    private void Read(MethodDefinition method)
    {
        UseReferences([method.ReturnType, .. method.Parameters.Select(each => each.ParameterType)]);
        UseReferences(method.Overrides);
        if (method.IsVirtual)
        {
            _virtualNames.Add(VirtualNameOf(method));
        }

        if (method.HasBody)
        {
            UseReferences(method.Body.Variables.Select(each => each.VariableType));
            UseReferences(method.Body.ExceptionHandlers.Select(each => each.CatchType));
            foreach (Instruction instruction in method.Body.Instructions)
            {
                Read(instruction, method);
            }
        }
    }

    private void Read(Instruction instruction, MethodDefinition method)
    {
        switch (instruction.Operand)
        {
            case string literal:
                _literals.Add(literal);
                break;
            case FieldReference field when instruction.OpCode.Code is Code.Stfld or Code.Stsfld
                && field.Module == method.Module && field is FieldDefinition && IsPlainData(field.FieldType):
                break;
            case MemberReference member:
                // A serialiser finds properties this way. The class library has such calls that nothing may make.
                _listsMembers |= member.Name is "GetMethods" or "GetFields" or "GetConstructors" or "GetConstructor"
                    && member.DeclaringType.FullName == "System.Type" && member is not IMemberDefinition;
                UseReference(member);
                break;
        }
    }

    private void UseReferences(IEnumerable<MemberReference?> references)
    {
        foreach (MemberReference? reference in references)
        {
            UseReference(reference);
        }
    }

    private void UseReference(MemberReference? reference)
    {
        switch (reference)
        {
            case null or GenericParameter:
                break;
            case IModifierType modified:
                UseReferences([modified.ModifierType, modified.ElementType]);
                break;
            case TypeSpecification composed:
                UseReference(composed.ElementType);
                break;
            case IMemberDefinition member:
                Use(member);
                break;
            default:
                UseIfTrimmed(reference);
                break;
        }
    }

    private void UseIfTrimmed(MemberReference reference)
    {
        string assembly = (reference as TypeReference ?? reference.DeclaringType).Scope.Name;
        if (_trimmed.Any(module => module.Assembly.Name.Name == assembly))
        {
            Use(reference.Resolve() ?? throw new LinkException(
                $"{reference.Module.Assembly.Name.Name} needs {reference.FullName}, which this {assembly} lacks."));
        }
    }
}
