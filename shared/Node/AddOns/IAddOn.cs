namespace Hqvp.Nodes
{
    /// <summary>Behaviour on top of a node. It is called under the node's lock; what it throws is counted.</summary>
    public interface IAddOn
    {
        /// <summary>Called at the end of every tick, with the node's clock.</summary>
        void Tick(int now);

        /// <summary>Called on the transport's thread with a message on the topic that the add-on asked for.</summary>
        void Receive(string topic, byte[] payload);
    }
}
