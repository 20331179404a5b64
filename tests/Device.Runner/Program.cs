using System.Reflection;
using Hqvp.Linking;
using Hqvp.Tests.Runner;

if (args is not ([] or ["test"] or ["benchmark"]))
{
    Console.Error.WriteLine("Usage: dotnet run --project tests/Device.Runner [-- test|benchmark]");
    return 2;
}

string checkout = Assembly.GetExecutingAssembly().GetCustomAttributes<AssemblyMetadataAttribute>()
    .Single(metadata => metadata.Key == "Checkout").Value!;
string[] core = ["mscorlib", "System.Math"];
try
{
    var device = new VirtualDevice(checkout, Toolchain.Find(checkout, Environment.GetEnvironmentVariable));
    Verdict verdict = args is ["benchmark"] ? RunBenchmark(device) : RunTests(device);
    Console.WriteLine(verdict.Summary);
    return verdict.Passed ? 0 : 1;
}
catch (Exception error) when (error is RunnerException or LinkException)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}

Verdict RunTests(VirtualDevice device)
{
    string[] libraries = [.. core, "nanoFramework.TestFramework"];
    string[] images = device.Build("Device.Cases", ["Scenes", "NFUnitTest"], libraries);
    return Verdict.OfTests(device.Run(images, [.. libraries, "nanoFramework.UnitTestLauncher"]));
}

Verdict RunBenchmark(VirtualDevice device) =>
    Verdict.OfBenchmark(device.Run(device.Build("Device.Benchmark", ["Benchmark"], core), core));
