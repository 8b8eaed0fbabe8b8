\name{atrisk_path}
\alias{atrisk_path}
\title{Find the program}
\description{
  The package runs the program that the environment variable \code{ATRISK_PATH} names, or else the \code{atrisk} on the PATH.
  If there is none, or it is older than version 1.2.0, the error says how to install it.
}
\usage{atrisk_path()}
\value{The program's path.}
\examples{atrisk_path()}
