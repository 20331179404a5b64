namespace Hqvp.Nodes
{
    /// <summary>A transport whose host has a heap that can run out of large gaps long before it is full.</summary>
    internal interface IPacksHeap
    {
        /// <summary>Called under the node's lock, before it needs large arrays or stack frames.</summary>
        void PackHeap();
    }
}
