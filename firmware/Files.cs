using System;
using System.IO;

namespace Hqvp.Firmware
{
    /// <summary>
    /// Whole files on the internal drive. File's own methods leave each closed stream to be finalized, and the thread
    /// that the runtime starts for that keeps its heap for good.
    /// </summary>
    internal static class Files
    {
        /// <summary>Null if there is no such file.</summary>
        public static byte[]? Read(string path)
        {
            if (!File.Exists(path))
            {
                return null;
            }

            using FileStream file = Open(path, FileMode.Open, FileAccess.Read);
            byte[] bytes = new byte[(int)file.Length];
            for (int filled = 0; filled < bytes.Length;)
            {
                int read = file.Read(bytes, filled, bytes.Length - filled);
                filled += read > 0 ? read : throw new IOException("it ends early");
            }

            return bytes;
        }

        public static void Write(string path, byte[] bytes)
        {
            using FileStream file = Open(path, FileMode.Create, FileAccess.Write);
            file.Write(bytes, 0, bytes.Length);
        }

        private static FileStream Open(string path, FileMode mode, FileAccess access)
        {
            FileStream file = new(path, mode, access);
#pragma warning disable CA1816 // Its own Dispose does not.
            GC.SuppressFinalize(file);
#pragma warning restore CA1816
            return file;
        }
    }
}
