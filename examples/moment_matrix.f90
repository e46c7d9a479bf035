! The moment matrix of a dielectric block that is buried in lossy ground, from two exported tables.
!
!     ground = sg.LayeredPlane(2 * np.pi, [0], [1, 9 + 1j])
!     table = ground.tabulate(rho=(0, 0.2), z=(-0.2, -0.1))
!     table.export("fortran", name="g")
!     table.export("fortran", name="g_self", part="scattered")
!
!     gfortran g.f90 g_self.f90 moment_matrix.f90 -o moment_matrix && ./moment_matrix
!
! The block is cut into cubes, each with a constant field, which is matched at their centres:
! E - k0^2 (eps_block - eps_ground) * integral of G . E = E_incident.

program moment_matrix
use, intrinsic :: iso_fortran_env, only: dp => real64
use g_module
use g_self_module
implicit none

integer, parameter :: side = 5, cells = side**3
real(dp), parameter :: k0 = 8 * atan(1.0_dp), step = 0.02_dp, top = -0.1_dp
complex(dp), parameter :: eps_ground = (9, 1), eps_block = (4, 0)
complex(dp), allocatable :: matrix(:, :)
complex(dp) :: dyadic(3, 3)
real(dp) :: r(3, cells)
integer :: i, j, k, status

call g_load("g.dat", status)
if (status == 0) call g_self_load("g_self.dat", status)
if (status /= 0) error stop "the tables are missing, or belong to other code"

r = reshape([((([i * step, j * step, top - (k - 0.5_dp) * step], &
    i = 1, side), j = 1, side), k = 1, side)], shape(r))
allocate (matrix(3 * cells, 3 * cells))
do j = 1, cells
    do i = 1, cells
        if (i == j) then
            call g_self(r(1, i), r(2, i), r(3, i), r(1, j), r(2, j), r(3, j), dyadic, status)
        else
            call g(r(1, i), r(2, i), r(3, i), r(1, j), r(2, j), r(3, j), dyadic, status)
        end if
        if (status /= 0) error stop "a pair of cells has no value in the table"
        matrix(3 * i - 2:3 * i, 3 * j - 2:3 * j) = -k0**2 * (eps_block - eps_ground) * step**3 * dyadic
    end do
end do
! A small cube's own direct wave depolarises it by a third of its contrast.
do i = 1, 3 * cells
    matrix(i, i) = matrix(i, i) + 1 + (eps_block / eps_ground - 1) / 3
end do

print "(a, i0, a, i0)", "filled ", 3 * cells, " x ", 3 * cells
print "(a, 2es20.11)", "first and last of row 1:", matrix(1, 1)
print "(24x, 2es20.11)", matrix(1, 3 * cells)
if (maxval(abs(matrix - transpose(matrix))) > 1e-8_dp) error stop "the matrix is not reciprocal"
end program moment_matrix
