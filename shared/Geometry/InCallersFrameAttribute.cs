using System;

namespace Hqvp
{
    /// <summary>
    /// Has the image's linker copy a method into its callers. Every stack frame takes 200 bytes or more of a board's
    /// heap, so this marks the methods that lie under a thread's deepest call.
    /// </summary>
    [AttributeUsage(AttributeTargets.Method)]
    internal sealed class InCallersFrameAttribute : Attribute
    {
    }
}
