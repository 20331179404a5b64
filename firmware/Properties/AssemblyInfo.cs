using System.Reflection;

[assembly: AssemblyTitle("nanoHqvp")]
[assembly: AssemblyVersion("0.3.0.0")]
