namespace Hqvp.Firmware.Portable
{
    /// <summary>Recurring work for the node's thread, outside the node's lock.</summary>
    internal interface IChore
    {
        /// <summary>Does what is due without waiting. Returns the milliseconds until the next call.</summary>
        int Run();
    }
}
