using Hqvp.Geometry;

namespace Hqvp.Goals.Balancing
{
    /// <summary>
    /// The linear system of a Newton step: how the cells' masses follow the gains. It is a weighted Laplacian of the
    /// neighbour graph, and is solved by conjugate gradients with its diagonal as the preconditioner.
    /// </summary>
    internal sealed class GainSystem
    {
        // Of the squared residual. The cells are far from linear, so more digits would buy nothing.
        private const float Tolerance = 1e-6f;

        private readonly int _count;
        private readonly float[] _diagonal;

        // Each link's two rows, and its slope.
        private ushort[] _ends;
        private float[] _slopes;
        private int _linkCount;

        private float[] _changes = null!;
        private float[] _residual = null!;
        private float[] _direction = null!;
        private float[] _response = null!;
        private float _norm;
        private float _goalNorm;
        private int _stepsLeft;

        internal GainSystem(int count)
        {
            // Cells in a plane have fewer than three links each, unless they come in pieces.
            _count = count;
            _diagonal = new float[count];
            _ends = new ushort[2 * 3 * count];
            _slopes = new float[3 * count];
        }

        /// <summary>The change of a node's gain, once <see cref="Improve"/> has finished.</summary>
        internal float ChangeOf(int row) => _changes[row];

        /// <summary>Adds the slope between two nodes whose gains may both change.</summary>
        internal void Link(int a, int b, float slope)
        {
            if (_linkCount == _slopes.Length)
            {
                int links = _linkCount + (_count / 2) + 1;
                _slopes.CopyTo(_slopes = new float[links], 0);
                _ends.CopyTo(_ends = new ushort[2 * links], 0);
            }

            _ends[2 * _linkCount] = (ushort)a;
            _ends[(2 * _linkCount) + 1] = (ushort)b;
            _slopes[_linkCount++] = slope;
            _diagonal[a] += slope;
            _diagonal[b] += slope;
        }

        /// <summary>Adds the slope between a node and an agent whose gain stays.</summary>
        internal void Anchor(int row, float slope) => _diagonal[row] += slope;

        /// <summary>Makes a node's gain stay. Its links become anchors of its neighbours.</summary>
        internal void Pin(int row)
        {
            for (int link = 0; link < _linkCount; link++)
            {
                if (_ends[2 * link] == row || _ends[(2 * link) + 1] == row)
                {
                    _slopes[link] = 0;
                }
            }
        }

        /// <summary>Starts to solve for the changes that take these excesses of mass away.</summary>
        /// <param name="excesses">For each row, and zero for a pinned one. It is overwritten.</param>
        /// <param name="scratch">As long, and overwritten too.</param>
        /// <param name="unit">A typical mass, which keeps the squares within a float's range.</param>
        /// <param name="stiffness">
        /// A weak anchor for every node. It keeps the mean gain where it is, and bounds the step of a group of cells
        /// that touches no other.
        /// </param>
        internal void Begin(float[] excesses, float[] scratch, float unit, float stiffness)
        {
            _residual = excesses;
            _response = scratch;
            _changes = new float[_count];
            _direction = new float[_count];
            for (int link = 0; link < _linkCount; link++)
            {
                _slopes[link] /= unit;
            }

            _norm = 0;
            for (int row = 0; row < _count; row++)
            {
                _diagonal[row] = Floats.Max((_diagonal[row] + stiffness) / unit, Numbers.Tiny);
                excesses[row] /= unit;
                _direction[row] = excesses[row] / _diagonal[row];
                _norm += excesses[row] * _direction[row];
            }

            _goalNorm = Tolerance * _norm;
            _stepsLeft = (2 * _count) + 10;
        }

        /// <summary>Takes one step of conjugate gradients. True once the changes are good enough.</summary>
        internal bool Improve()
        {
            float curvature = Respond();
            if (curvature <= 0 || _norm <= 0)
            {
                return true;
            }

            float[] changes = _changes, residual = _residual, direction = _direction, response = _response;
            float[] diagonal = _diagonal;
            float length = _norm / curvature, norm = 0;
            for (int row = _count - 1; row >= 0; row--)
            {
                changes[row] += length * direction[row];
                float rest = residual[row] - (length * response[row]);
                residual[row] = rest;
                norm += rest * rest / diagonal[row];
            }

            float carry = norm / _norm;
            for (int row = _count - 1; row >= 0; row--)
            {
                direction[row] = (residual[row] / diagonal[row]) + (carry * direction[row]);
            }

            _norm = norm;
            _stepsLeft--;
            return norm <= _goalNorm || _stepsLeft == 0;
        }

        /// <summary>
        /// Works out the mass that each cell loses along the direction, and returns their dot product.
        /// </summary>
        private float Respond()
        {
            float[] direction = _direction, response = _response, diagonal = _diagonal, slopes = _slopes;
            ushort[] ends = _ends;
            for (int row = _count - 1; row >= 0; row--)
            {
                response[row] = diagonal[row] * direction[row];
            }

            for (int link = _linkCount - 1; link >= 0; link--)
            {
                int a = ends[2 * link], b = ends[(2 * link) + 1];
                float slope = slopes[link];
                response[a] -= slope * direction[b];
                response[b] -= slope * direction[a];
            }

            float curvature = 0;
            for (int row = _count - 1; row >= 0; row--)
            {
                curvature += direction[row] * response[row];
            }

            return curvature;
        }
    }
}
