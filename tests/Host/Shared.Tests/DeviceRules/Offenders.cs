namespace Hqvp.Tests.DeviceRules.Offenders;

public class GenericClass<T>;

public class GenericBase : List<int>;

public static class GenericMethod
{
    public static T Same<T>(T value) => value;
}

public static class GenericCall
{
    public static object Nothing() => Array.Empty<int>();
}

public static class NullableValue
{
    public static int Count(int?[] values) => values.Length;
}

public static class RectangularArray
{
    public static object Grid() => new float[2, 2];
}

public static class DoubleLiteral
{
    public static float Half(float x) => (float)(x * 0.5);
}

public static class DoubleInMathArgument
{
    public static float Root(float x) => (float)Math.Sqrt(x + 0.1);
}

public static class DoubleFromMathResult
{
    public static float Root(float x) => (float)(Math.Sqrt(x) + x);
}

public static class DoubleComparison
{
    public static bool IsSmall(float x) => Math.Sqrt(x) < x;
}

public static class DependentInitialiser
{
    public static readonly int Length = Read();

    private static int Read() => Innocent.Table.Length;
}

public interface IStep
{
    object TakeStep();
}

public class AllocatingStep : IStep
{
    object IStep.TakeStep() => new();
}

public static class Allocations
{
    public static object NewObject() => new();

    public static float[] NewArray(int length) => new float[length];

    public static object Boxing(float value) => value;

    public static bool Literal(string id) => id == "reference";

    public static string LibraryCall(string id) => id.Trim();

    public static float[] TwoCallsDown() => OneCallDown();

    public static object ThroughInterface(IStep step) => step.TakeStep();

    public static void ThroughDelegate(Callback callback) => callback();

    public static float StructLocal(float x)
    {
        Pair pair = default;
        Fill(ref pair, x);
        return pair.X;
    }

    public static float[] BesideAThrow(int length)
    {
        float[] values = new float[length];
        return length > 0 ? values : throw new ArgumentException("empty");
    }

    private static float[] OneCallDown() => NewArray(1);

    private static void Fill(ref Pair pair, float x) => pair.X = x;

    public delegate void Callback();

    private struct Pair
    {
        public float X;
    }
}

public static class UnassignedElement
{
    public static bool IsFree(int index) => (new string[4])[index] == null;
}

public class UnassignedElementPassedOn
{
    private readonly string[] _values = new string[2];
    private string _user;

    public bool HasUser()
    {
        _user = Find(0);
        return IsGiven(_values.Length > 0 ? _user : "anyone");
    }

    private static bool IsGiven(string value) => value != null;

    private string Find(int index) => _values[index];
}

public static class UnassignedElementCopied
{
    public static bool IsFree(string given)
    {
        string[] some = new string[2], all = [given, given];
        some[0] = given;
        Array.Copy(some, all, 2);
        return all[1] == null;
    }
}

public static class UnassignedElementSought
{
    public static int FindFree(int length) => Array.IndexOf((Array)new string[length], null);
}

public static class ClearedElement
{
    public static bool IsFree(string text)
    {
        string[] words = text.Split(' ');
        Array.Clear(words, 0, 1);
        return words[0] == null;
    }
}

public static class CarefulWithStrings
{
    public static string OrElse(int index) => (new string[4])[index] ?? "none";

    public static bool IsFreeObject(int index) => (new object[4])[index] == null;

    public static bool IsFreeInFullArray(string given, int index) => new[] { given, "b" }[index] == null;
}

public class Rock
{
    public Scissors[] Blunts { get; init; }
}

public class Paper
{
    internal int _pieces;

    public static object Wrap() => new Wrapper { _tight = true };

    private sealed class Wrapper
    {
        internal bool _tight;

        public object Content => _tight ? new Rock() : null;
    }
}

public class Scissors
{
    public static void Cut(Paper paper) => paper._pieces++;

    public static bool Lend(Paper paper) => int.TryParse("2", out paper._pieces);
}

/// <summary>Comes close to every rule and breaks none.</summary>
public static class Innocent
{
    public static readonly float[][] Table = [new float[1]];

    public static float Solve(float x, uint count)
    {
        if (count == 0)
        {
            throw new ArgumentException("No agents near " + x);
        }

        return (float)Math.Sqrt(x * x + Table[0][0]) / count;
    }
}
