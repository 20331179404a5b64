#if NANOFRAMEWORK_1_0
using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("nanoHqvp.Node")]
[assembly: InternalsVisibleTo("nanoHqvp.Goals")]
[assembly: InternalsVisibleTo("nanoHqvp.Sensing")]
[assembly: InternalsVisibleTo("nanoHqvp")]
[assembly: InternalsVisibleTo("nanoHqvp.SelfTest")]
[assembly: InternalsVisibleTo("NFUnitTest")]
[assembly: InternalsVisibleTo("Benchmark")]
[assembly: InternalsVisibleTo("Scenes")]
#endif
