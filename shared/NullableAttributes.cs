#if NANOFRAMEWORK_1_0
// The compiler would add these to any assembly with nullable annotations. Declared here, they can be marked for the
// metadata processor to drop, which keeps over 300 bytes off the board.
namespace System.Runtime.CompilerServices
{
    [ExcludeType]
    [AttributeUsage(AttributeTargets.All)]
    internal sealed class NullableAttribute : Attribute
    {
        public NullableAttribute(byte flag)
        {
        }

        public NullableAttribute(byte[] flags)
        {
        }
    }

    [ExcludeType]
    [AttributeUsage(AttributeTargets.All)]
    internal sealed class NullableContextAttribute : Attribute
    {
        public NullableContextAttribute(byte flag)
        {
        }
    }
}
#endif
