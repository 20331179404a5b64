namespace Hqvp.Cli.Tests.Scenarios;

/// <summary>Damages a good file in seeded ways.</summary>
internal static class Damage
{
    /// <summary>Each damaged copy is read, or refused as bad input. Nothing else may be thrown.</summary>
    public static void AssertHarmless(byte[] good, Action<byte[]> read, int rounds = 150)
    {
        read(good);
        for (int seed = 0; seed < rounds; seed++)
        {
            Random random = new(seed);
            List<byte> bytes = [.. good];
            for (int faults = random.Next(1, 4); faults > 0 && bytes.Count > 1; faults--)
            {
                int at = random.Next(bytes.Count), length = random.Next(1, Math.Min(12, bytes.Count - at + 1));
                switch (random.Next(5))
                {
                    case 0: bytes.RemoveRange(at, length); break;
                    case 1: bytes.InsertRange(random.Next(bytes.Count), bytes[at..(at + length)]); break;
                    case 2: bytes[at] = (byte)random.Next(256); break;
                    case 3: bytes[at] = "09-e.,"u8[random.Next(6)]; break;
                    default: bytes[at] = good[random.Next(good.Length)]; break;
                }
            }

            Exception thrown = Record.Exception(() => read([.. bytes]));
            Assert.True(thrown is null or BadInputException, $"Seed {seed}: {thrown}");
        }
    }
}
