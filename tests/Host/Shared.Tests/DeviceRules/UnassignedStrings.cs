using Hqvp.Linking;
using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace Hqvp.Tests.DeviceRules;

/// <summary>
/// On the interpreter an element of a <c>string[]</c> that was never assigned, or was cleared, is not equal to null,
/// though a branch takes it for null. This follows such arrays and their elements through fields, locals, arguments
/// and results, to the comparisons that would go wrong.
/// </summary>
internal sealed class UnassignedStrings
{
    // The fields, locals, parameters and methods that may hold or return such an array or element.
    private readonly HashSet<object> _suspects = [];
    private readonly HashSet<string> _offences = [];

    private enum Kind
    {
        Other,
        Null,
        Suspect,
    }

    public static IEnumerable<string> FindComparisons(IEnumerable<TypeDefinition> types)
    {
        MethodBody[] bodies = [.. types.SelectMany(type => type.Methods).Where(m => m.HasBody).Select(m => m.Body)];
        Array.ForEach(bodies, body => body.SimplifyMacros());
        var search = new UnassignedStrings();
        for (int known = -1; known < search._suspects.Count;)
        {
            known = search._suspects.Count;
            foreach (MethodBody body in bodies)
            {
                StackWalk.Run<Value>(body, (step, popped) => search.Step(body, step, popped));
            }
        }

        return search._offences;
    }

    // As in new[] { a, b }, where each element is stored through a copy of the reference.
    private static bool IsFilledAtOnce(MethodBody body, Instruction creation)
    {
        int stores = 0;
        StackWalk.Run<bool>(body, (step, popped) =>
        {
            stores += step.OpCode.Code == Code.Stelem_Ref && popped[0] ? 1 : 0;
            return step == creation || (step.OpCode.Code == Code.Dup && popped[0]);
        });
        return creation.Previous.Operand is int length && length == stores;
    }

    private Value Step(MethodBody body, Instruction step, Value[] popped)
    {
        switch (step.OpCode.Code)
        {
            case Code.Ldnull:
                return new(Kind.Null);
            case Code.Newarr when step.Operand is TypeReference { MetadataType: MetadataType.String }:
                return new(IsFilledAtOnce(body, step) ? Kind.Other : Kind.Suspect);
            case Code.Ldfld or Code.Ldsfld or Code.Ldloc or Code.Ldarg:
                return Read(step.Operand);
            case Code.Dup or Code.Castclass or Code.Isinst or Code.Ldelem_Ref:
                return popped[0];
            case Code.Stfld or Code.Stsfld or Code.Stloc or Code.Starg:
                Pass(popped[^1], step.Operand);
                break;
            case Code.Stelem_Ref:
                Pass(popped[2], popped[0].Source);
                break;
            case Code.Ret when popped.Length > 0:
                Pass(popped[0], body.Method);
                break;
            case Code.Ceq or Code.Cgt_Un:
                Compare(body, popped[0], popped[1]);
                break;
            case Code.Call or Code.Callvirt or Code.Newobj:
                return Call(body, (MethodReference)step.Operand, popped);
        }

        return default;
    }

    private Value Call(MethodBody caller, MethodReference method, Value[] arguments)
    {
        switch (method.DeclaringType.Name, method.Name)
        {
            case ("Array", "Clear") when IsStringArray(arguments[0].Source):
                Pass(new(Kind.Suspect), arguments[0].Source);
                break;
            case ("Array", "Copy" or "CopyTo"):
                Pass(arguments[0], arguments[arguments.Length == 5 ? 2 : 1].Source);
                break;
            case ("Array", "IndexOf"):
                Compare(caller, arguments[0], arguments[1]);
                break;
            default:
                foreach ((ParameterDefinition parameter, Value argument) in
                    method.Parameters.Zip(arguments[^method.Parameters.Count..]).Where(_ => method.IsDefinition))
                {
                    Pass(argument, parameter);
                }

                break;
        }

        return Read(method);
    }

    private static bool IsStringArray(object place) => "System.String[]" == place switch
    {
        FieldReference field => field.FieldType.FullName,
        VariableReference local => local.VariableType.FullName,
        ParameterReference parameter => parameter.ParameterType.FullName,
        _ => null,
    };

    private Value Read(object place) => new(_suspects.Contains(place) ? Kind.Suspect : Kind.Other, place);

    private void Pass(Value value, object place)
    {
        if (value.Kind == Kind.Suspect && place is not null)
        {
            _suspects.Add(place);
        }
    }

    private void Compare(MethodBody body, Value left, Value right)
    {
        if ((left.Kind, right.Kind) is (Kind.Suspect, Kind.Null) or (Kind.Null, Kind.Suspect))
        {
            _offences.Add($"{body.Method.FullName}: compares with null what may be an unassigned element of a "
                + "string[]. Branch on it, use string.IsNullOrEmpty, or keep the strings in an object[].");
        }
    }

    /// <param name="Source">The place that it was read from, if any.</param>
    private readonly record struct Value(Kind Kind, object Source = null) : IComparable<Value>
    {
        public int CompareTo(Value other) => Kind - other.Kind;
    }
}
