// Compile-only: the members of this package that firmware/ uses.
#nullable disable

namespace System.IO
{
    public enum FileMode { Create = 2, Open = 3 }

    public enum FileAccess { Read = 1, Write = 2 }

    public static class File
    {
        public static extern bool Exists(string path);

        public static extern string ReadAllText(string path);
    }

    public class FileStream : IDisposable
    {
        public extern FileStream(string path, FileMode mode, FileAccess access);

        public extern long Length { get; }

        public extern int Read(byte[] buffer, int offset, int count);

        public extern void Write(byte[] buffer, int offset, int count);

        public extern void Dispose();
    }
}
