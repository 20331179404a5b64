using Hqvp.Tests.FloatTraps;
using Hqvp.Tests.Metering;
using Mono.Cecil;

if (args is not ([_, _] or [_, _, "--meter"]))
{
    Console.Error.WriteLine("Usage: Instrumenter INPUT.dll OUTPUT.dll [--meter]");
    return 2;
}

(string plain, string instrumented) = (args[0], args[1]);
using var resolver = new DefaultAssemblyResolver();
resolver.AddSearchDirectory(Path.GetDirectoryName(plain));
using var module = ModuleDefinition.ReadModule(
    plain, new ReaderParameters { ReadSymbols = true, AssemblyResolver = resolver });

// The meter counts the code as it is in an image, and without the traps.
if (args is [.., "--meter"])
{
    Inliner.Inline([module]);
    MeterInserter.InsertMeter(module.GetTypes());
}

TrapInserter.InsertTraps(module.GetTypes());

// An interrupted build must not leave half a file that the next one takes as up to date.
using (FileStream output = File.Create(instrumented + ".tmp"))
{
    module.Write(output, new WriterParameters { WriteSymbols = true });
}

File.Move(instrumented + ".tmp", instrumented, overwrite: true);
return 0;
