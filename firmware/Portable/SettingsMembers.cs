using System;
using System.Collections;
using Hqvp.Protocol;

namespace Hqvp.Firmware.Portable
{
    /// <summary>The members of a settings file. Each is taken once, so what is left is unknown or repeated.</summary>
    internal sealed class SettingsMembers
    {
        private const int ByteOrderMarkBytes = 3;

        private readonly ArrayList _members = new();

        /// <exception cref="ArgumentException">The file is not flat JSON in ASCII.</exception>
        internal SettingsMembers(byte[] file, int maxBytes)
        {
            if (file.Length > maxBytes)
            {
                throw new ArgumentException("longer than " + maxBytes.ToString() + " bytes");
            }

            // An editor's encoding is anyone's guess, and a wrong guess would spoil a password. Zeros mean UTF-16.
            if (!IsAscii(file))
            {
                throw new ArgumentException("not ASCII; use \\uXXXX");
            }

            JsonReader json = new(file, maxBytes);
            while (json.Next())
            {
                _members.Add(new Member(json.Key, json.Text ?? (json.Raw == "null" ? null : json.Raw)));
            }

            if (json.Failed)
            {
                throw new ArgumentException("not whole, flat JSON");
            }
        }

        /// <summary>The key of a member that has not been taken, or null.</summary>
        internal string? LeftOver => _members.Count > 0 ? ((Member)_members[0]!).Key : null;

        /// <summary>Removes a member and returns its value as text; null if it is absent or null.</summary>
        internal string? Take(string key)
        {
            for (int i = 0; i < _members.Count; i++)
            {
                Member member = (Member)_members[i]!;
                if (member.Key == key)
                {
                    _members.RemoveAt(i);
                    return member.Value;
                }
            }

            return null;
        }

        // Eight bytes at a time, since a probe does this at every wake. Only from 1 to 127 is the top bit clear both
        // in a byte and in that byte less one.
        private static bool IsAscii(byte[] file)
        {
            const ulong Ones = 0x0101010101010101, TopBits = 0x8080808080808080;
            int last = file.Length - sizeof(ulong);
            ulong seen = 0;
            for (int at = ByteOrderMarkBytes; last >= ByteOrderMarkBytes && at < file.Length; at += sizeof(ulong))
            {
                ulong bytes = BitConverter.ToUInt64(file, at < last ? at : last);
                seen |= bytes | (bytes - Ones);
            }

            return (seen & TopBits) == 0;
        }

        private sealed class Member
        {
            internal readonly string Key;
            internal readonly string? Value;

            internal Member(string key, string? value)
            {
                Key = key;
                Value = value;
            }
        }
    }
}
