using System.Text;
using Hqvp.Firmware.Portable;
using Hqvp.Nodes;
using Hqvp.Tests.Cases;
using MemorySlots = Hqvp.Tests.Cases.BoardCases.MemorySlots;

namespace Hqvp.Tests.Board;

public class SavedStateTests
{
    private static readonly byte[] File = Encoding.ASCII.GetBytes(BoardCases.VersionOneFile);

    private readonly MemorySlots _slots = new();
    private readonly Random _random = new(1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Cuts_at_every_byte_lose_no_earlier_write(bool inPlace)
    {
        // Each cut is followed by a reboot and another cut, and the sequence byte wraps.
        _slots.WritesInPlace = inPlace;
        byte[] kept = null;
        for (int write = 0; write < 300; write++)
        {
            byte[] next = RandomState();
            for (_slots.CutAfter = 0; _slots.CutAfter < next.Length + 5; _slots.CutAfter++)
            {
                Boot().Poll(next);

                // In place, the bytes that were not reached can happen to be the right ones already.
                byte[] stored = Boot().Stored;
                Assert.True(Same(stored, kept) || (inPlace && Same(stored, next)), $"cut at {_slots.CutAfter}");
            }

            Boot().Poll(next);
            Assert.Equal(next, Boot().Stored);
            kept = next;
        }
    }

    [Fact]
    public void Any_flipped_bit_falls_back_to_the_record_before()
    {
        (byte[] older, byte[] newer) = (RandomState(), RandomState());
        Boot().Poll(older);
        Boot().Poll(newer);
        for (int bit = 0; bit < 8 * _slots.Records[0].Length; bit++)
        {
            _slots.Records[0][bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.Equal(older, Boot().Stored);
            _slots.Records[0][bit / 8] ^= (byte)(1 << (bit % 8));
        }
    }

    [Fact]
    public void Failed_writes_are_tried_again_and_spare_the_good_record()
    {
        (byte[] good, byte[] next) = (RandomState(), RandomState());
        SavedState state = Boot();
        state.Poll(good);
        _slots.CutAfter = 3;
        state.Poll(next);
        state.Poll(null);
        Assert.Equal(good, Boot().Stored);

        _slots.CutAfter = int.MaxValue;
        state.Poll(next);
        Assert.Equal(next, Boot().Stored);
    }

    [Fact]
    public void Provisioning_again_wins_even_with_the_same_values()
    {
        for (int write = 0; write < 5; write++)
        {
            Boot().Poll(RandomState());
        }

        byte[] again = Encoding.ASCII.GetBytes(BoardCases.VersionOneFile.Replace("12:00:00", "12:00:01"));
        SavedState state = new(_slots, again);
        Assert.Null(state.Stored);

        byte[] next = RandomState();
        state.Poll(next);
        Assert.Equal(next, new SavedState(_slots, again).Stored);
    }

    [Fact]
    public void A_day_of_constant_changes_costs_a_write_a_minute_and_the_last_is_kept()
    {
        SavedState state = Boot();
        byte[] last = null;
        for (int millis = 0; millis < 24 * 3600_000; millis += SavedState.PollMillis)
        {
            state.Poll(last = BitConverter.GetBytes(millis));
        }

        Assert.InRange(_slots.Writes, 1440, 1440 + SavedState.BurstWrites);
        for (int poll = 0; poll < SavedState.PollsPerWrite; poll++)
        {
            state.Poll(null);
        }

        Assert.Equal(last, Boot().Stored);
    }

    [Fact]
    public void Nothing_is_written_without_a_change()
    {
        SavedState state = Boot();
        state.Poll(null);
        state.Poll(RandomState());
        for (int poll = 0; poll < 1000; poll++)
        {
            state.Poll(null);
        }

        Assert.Equal(1, _slots.Writes);
    }

    [Fact]
    public void A_node_comes_back_as_it_was_set_and_the_reboot_writes_nothing()
    {
        Node before = BoardCases.CreateNode(BoardCases.VersionOneFile);
        before.Receive("hqvp/v1/bench/node/n1/set", """{"x":2.7,"mu":-0.1}"""u8.ToArray());
        Boot().Poll(before.TakeUnsaved());
        before.Receive("hqvp/v1/bench/node/n1/set", """{"x":2.7}"""u8.ToArray());
        Assert.Null(before.TakeUnsaved());

        Node after = BoardCases.CreateNode(BoardCases.VersionOneFile);
        SavedState state = Boot();
        Assert.True(state.Restore(after));
        state.Poll(after.TakeUnsaved());

        Assert.Equal((before.X, -1.174f, before.Metric.Gain), (after.X, after.Y, after.Metric.Gain));
        Assert.Equal(2.7f, after.X, 1e-6f);
        Assert.Equal(1, _slots.Writes);
    }

    private static bool Same(byte[] a, byte[] b) => a is null ? b is null : b is not null && a.SequenceEqual(b);

    private SavedState Boot() => new(_slots, File);

    private byte[] RandomState()
    {
        byte[] state = new byte[_random.Next(1, 211)];
        _random.NextBytes(state);
        return state;
    }
}
