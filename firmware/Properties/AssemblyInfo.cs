using System.Reflection;

[assembly: AssemblyTitle("nanoHqvp")]
[assembly: AssemblyVersion("0.1.0.0")]
