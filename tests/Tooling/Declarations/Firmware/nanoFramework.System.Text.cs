// Compile-only: the members of this package that firmware/ uses.
#nullable disable

namespace System.Text
{
    public class Encoding
    {
        public static extern Encoding UTF8 { get; }

        public extern byte[] GetBytes(string s);
    }
}
